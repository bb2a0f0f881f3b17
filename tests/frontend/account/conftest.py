import pytest
from django.utils import timezone

from auctions.services.accounts.users import save_user


@pytest.fixture(autouse=True)
def clock(time_machine):
    """It stands still, so that no code runs out in the middle of a test."""
    time_machine.move_to(timezone.now(), tick=False)
    return time_machine


@pytest.fixture
def lead(world):
    world.owner = save_user(None, world.owner.pk, {"is_lead": True}, now=world.now)
    return world.owner


@pytest.fixture
def mail(settings, mailoutbox):
    settings.EMAIL_HOST = "localhost"
    return mailoutbox


@pytest.fixture(autouse=True)
def no_qr_code(monkeypatch):
    """Drawing it is slow, and these tests read the key beneath it. The walk of test_visibility draws it."""
    monkeypatch.setattr("frontend.account.factor_forms.Adapter.build_totp_svg", lambda self, link: "")
