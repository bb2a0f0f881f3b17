"""A user of a running server, who signs in through the form."""

import re


class Visitor:
    def __init__(self, url, session):
        self.url, self.session = url, session

    def send(self, method, path, **options):
        # A browser would send its secure cookies too, because it reaches the proxy over TLS.
        cookies = self.session.cookies.get_dict()
        headers = {"X-CSRFToken": cookies.get("csrftoken", "")}
        if "X-Forwarded-Proto" in self.session.headers:
            headers["Origin"] = f"https://{self.session.headers['Host']}"
        return self.session.request(
            method,
            self.url + path,
            cookies=cookies,
            headers=headers,
            allow_redirects=False,
            timeout=60,
            **options,
        )

    def get(self, path):
        return self.send("GET", path)

    def sign_in(self, username, password):
        form = self.get("/account/sign-in/").text
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', form)[1]
        fields = {"username": username, "password": password, "csrfmiddlewaretoken": token}
        return self.send("POST", "/account/sign-in/", data=fields)

    def api(self, method, path, **body):
        response = self.send(method, f"/api/v1/{path}", json=body or None)
        assert response.ok, response.text
        return response.json()
