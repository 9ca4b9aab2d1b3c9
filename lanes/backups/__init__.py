"""Backing a lane up and restoring it. It knows no Django, so it works on any release's database, or a damaged one."""
