"""One module for each part of the API, with its shapes and its views."""
