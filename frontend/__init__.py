from auctions import moved

moved.install()
