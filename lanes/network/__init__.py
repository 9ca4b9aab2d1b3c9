"""The lane on the station's network: its addresses, and the certificates for them. No Django."""
