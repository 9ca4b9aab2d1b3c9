"""The two-speed idle test (GB 18285), provisionally."""
