#!/usr/bin/env python
from vertiport_site.cli import main

if __name__ == "__main__":
    main()
