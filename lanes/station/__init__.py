"""The station and its lane: names, ports and the figures of the rig."""
