"""The authority's pages, and the public one."""
