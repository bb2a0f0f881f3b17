"""Throwaway certificates, for the servers that tests start on loopback."""

import ssl

import trustme


class Certificate:
    """For one host name, from an authority that nobody trusts until told to."""

    def __init__(self, folder, name="127.0.0.1"):
        self.authority, self.file = folder / "authority.pem", folder / "server.pem"
        authority = trustme.CA()
        authority.cert_pem.write_to_path(self.authority)
        authority.issue_cert(name).private_key_and_cert_chain_pem.write_to_path(self.file)

    def server_context(self):
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(self.file)
        return context
