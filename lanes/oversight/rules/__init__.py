"""The rules that raise flags. No Django, no I/O and no clock."""
