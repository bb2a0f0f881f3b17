"""The HTTP API: thin callers of services and selectors."""
