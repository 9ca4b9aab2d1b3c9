"""The standards as pure code: no Django, no I/O, no clock."""
