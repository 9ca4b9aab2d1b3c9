"""The HTTP API through which a device sends its passes, pictures and logs."""
