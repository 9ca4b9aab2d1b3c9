"""Settings, routes and the entry points of the web and worker processes."""
