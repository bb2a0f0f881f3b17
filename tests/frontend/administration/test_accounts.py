from django.urls import reverse

from auctions.models import Aircraft, Operator, User

NEW_PASSWORD = "quite another password"


def test_an_operator_gets_aircraft_and_a_user(desk):
    assert "No aircraft yet." in desk("add-operator").press("Save", name="Cirrus", code="CIRRUS").text
    desk("add-aircraft", "CIRRUS").press("Add", registrations="C1, C2\nC3", base="")
    desk("add-user", operator="CIRRUS").press("Save", username="dispatch", password=NEW_PASSWORD)
    user = User.objects.get(username="dispatch")
    assert user.check_password(NEW_PASSWORD)
    assert [aircraft.registration for aircraft in user.operator.fleet.all()] == ["C1", "C2", "C3"]


def test_adding_never_renames_an_operator(desk):
    assert "Alto already has this code." in desk("add-operator").press("Save", name="Other", code="ALTO").text
    assert Operator.objects.get(code="ALTO").name == "Alto"


def test_aircraft_are_added_all_or_none(desk):
    page = desk("add-aircraft", "ALTO").press("Add", registrations="C1 C2 C3", base="QUAY")
    assert "C3: Quay has no free stand" in page.text
    assert Aircraft.objects.count() == 4


def test_an_aircraft_is_changed_and_retired(desk):
    page, stale = desk("aircraft", "A1"), desk("aircraft", "A1")
    page.press("Save", turnaround_minutes=12)
    assert "for A1 to 12." in stale.press("Save", turnaround_minutes=8).text
    page.press("Retire A1")
    aircraft = Aircraft.objects.get(registration="A1")
    assert (aircraft.turnaround_minutes, bool(aircraft.retired_at)) == (12, True)


def test_a_weak_password_or_a_missing_operator_adds_nobody(desk):
    page = desk("add-user")
    assert "too short" in page.press("Save", username="new", role="regulator", password="abc").text
    assert (
        "Choose the operator"
        in page.press("Save", username="new", role="operator", password=NEW_PASSWORD).text
    )
    assert not User.objects.filter(username="new").exists()


def test_a_new_password_signs_out_its_user_but_not_who_set_it(desk, world, client_for):
    rival = client_for(world.rival)
    for user in (world.rival, world.administrator):
        assert "with a new password" in desk("user", user.pk).press("Save", password=NEW_PASSWORD).text
    assert rival.get(reverse("notices")).status_code == 302
    assert NEW_PASSWORD not in desk("log").html


def test_a_deactivated_user_is_signed_out_and_no_stale_form_lets_them_back(desk, world, client_for):
    rival, stale = client_for(world.rival), desk("user", world.rival.pk)
    desk("operator", "BREEZE").press("Deactivate")
    stale.press("Save", email="other@example.org")
    assert rival.get(reverse("notices")).status_code == 302


def test_the_last_administrator_stays(desk):
    assert (
        "Log The market needs at least one active administrator." in desk("accounts").press("Deactivate").text
    )
