"""The live feed, the sockets that carry it, and the driver's kiosk."""
