"""Reading a roadside site's files: passes, and its logs of weather and calibration."""
