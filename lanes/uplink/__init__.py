"""A lane's end of the link to its central server: records go up, and directives come down."""
