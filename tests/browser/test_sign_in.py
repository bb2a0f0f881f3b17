from playwright.sync_api import expect

from tests.factors import require_factor
from tests.world import PASSWORD

AUTHENTICATOR = {
    "protocol": "ctap2",
    "transport": "internal",
    "hasUserVerification": True,
    "isUserVerified": True,
}


def sign_in_again(page, user):
    page.get_by_role("button", name="Sign out").click()
    page.get_by_label("Username").fill(user.username)
    page.get_by_label("Password").fill(PASSWORD)
    page.get_by_role("button", name="Sign in").click()


def test_a_required_passkey_is_set_up_and_then_asked_for(world, visit, screenshot):
    require_factor(world)
    page = visit(world.owner, "/rounds/")
    tools = page.context.new_cdp_session(page)
    tools.send("WebAuthn.enable")
    device = tools.send("WebAuthn.addVirtualAuthenticator", {"options": AUTHENTICATOR})

    page.get_by_role("link", name="Add a passkey").click()
    page.get_by_label("Name").fill("Laptop <b>")
    page.get_by_role("button", name="Add the passkey").click()
    recovery = page.locator("#secret").inner_text().split()
    screenshot(page, "recovery-codes")
    page.get_by_role("link", name="I have saved them").click()
    expect(page.get_by_role("heading", name="Rounds", exact=True)).to_be_visible()

    sign_in_again(page, world.owner)
    with page.expect_request(lambda request: request.method == "POST" and "verify" in request.url) as sent:
        page.get_by_role("button", name="Use your passkey").click()
    page.get_by_role("link", name="owner").click()
    page.get_by_role("link", name="Second factor").click()
    expect(page.get_by_role("rowheader", name="Laptop <b>")).to_be_visible()

    sign_in_again(page, world.owner)
    expect(page.get_by_role("button", name="Use your passkey")).to_be_visible()
    again = {
        **sent.value.post_data_json,
        "csrfmiddlewaretoken": page.input_value("[name=csrfmiddlewaretoken]"),
    }
    assert "was not accepted" in page.request.post(page.url, form=again).text()

    tools.send("WebAuthn.clearCredentials", device)
    page.get_by_role("button", name="Use your passkey").click()
    expect(page.get_by_role("alert")).to_contain_text("No passkey was given")
    page.get_by_text("Use a recovery code").click()
    screenshot(page, "second-factor")
    page.get_by_label("Code").fill(recovery[0])
    page.get_by_role("button", name="Continue").click()
    expect(page.get_by_text("You have 9 left")).to_be_visible()
