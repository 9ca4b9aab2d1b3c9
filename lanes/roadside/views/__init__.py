"""The roadside's pages."""
