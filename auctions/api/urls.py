"""Every path of the API, with the handler of each method."""

from typing import Any

from django.urls import URLPattern, path

from auctions.api import reference
from auctions.api.resources.accounts.colleagues import Colleagues
from auctions.api.resources.accounts.users import Operators, Tokens, Users
from auctions.api.resources.answers import Answers
from auctions.api.resources.bidding.batches import ManyMenus
from auctions.api.resources.bidding.menus import Menus
from auctions.api.resources.bidding.timetables import Timetables
from auctions.api.resources.bidding.trips import OwnTrips
from auctions.api.resources.events import Events, Webhooks
from auctions.api.resources.fleet.aircraft import Aircraft
from auctions.api.resources.fleet.aircraft_types import AircraftTypes
from auctions.api.resources.fleet.applications import Applications
from auctions.api.resources.flights.alarms import Alarms
from auctions.api.resources.flights.reports import Reports
from auctions.api.resources.flights.schedule import Flights, Reservations
from auctions.api.resources.journal import Notices, Oversight
from auctions.api.resources.market import Market
from auctions.api.resources.money.books import Balances, Invoices, Payments
from auctions.api.resources.money.fees import Fees
from auctions.api.resources.money.ledger import Ledger
from auctions.api.resources.network.capacity import Capacity, CapacityRules, RollingLimits
from auctions.api.resources.network.closures import Closures
from auctions.api.resources.network.map_layers import MapLayers
from auctions.api.resources.network.places import Sectors, Vertiports
from auctions.api.resources.rounds.explanations import Explanations
from auctions.api.resources.rounds.lifecycle import Rounds
from auctions.api.resources.rounds.results import Results
from auctions.api.resources.rounds.studies import Studies
from auctions.api.resources.sheets import Sheets
from auctions.api.views import Resource, Unknown

ROUND = "rounds/<int:round_id>/"
AIRCRAFT = "aircraft/<slug:registration>/"
RESERVATION = "reservations/<int:reservation_id>/"


def route(pattern: str, resource: type[Resource], **handlers: Any) -> URLPattern:
    name = f"{resource.__name__}-{next(iter(handlers.values()))}".lower().replace("_", "-")
    return path(pattern, resource.as_view(handlers), name=name)


app_name = "api"
urlpatterns = [
    route("rounds/", Rounds, get="list", post="open"),
    route("rounds/import/", Rounds, post="import_case"),
    route(ROUND, Rounds, get="read"),
    route(ROUND + "close/", Rounds, post="close"),
    route(ROUND + "retry/", Rounds, post="retry"),
    route(ROUND + "publish/", Rounds, post="publish"),
    route(ROUND + "cancel/", Rounds, post="cancel"),
    # Trips
    route("trips/", OwnTrips, get="list", post="add"),
    route("trips/<int:trip_id>/", OwnTrips, get="read", patch="change", delete="withdraw"),
    route("trips/<int:trip_id>/fees/", OwnTrips, get="fees"),
    route("trips/check/", OwnTrips, post="check"),
    route("trips/batch/", OwnTrips, post="add_many"),
    route("trips/change/", OwnTrips, post="change_many"),
    route("trips/withdraw/", OwnTrips, post="withdraw_many"),
    route("timetables/", Timetables, get="list", post="add"),
    route("timetables/<int:timetable_id>/", Timetables, get="read", patch="change", delete="end"),
    route("sheets/timetables/", Timetables, get="template", post="upload"),
    # Bidding
    route("aircraft/", Aircraft, get="list", post="add"),
    route(AIRCRAFT, Aircraft, get="read", patch="change", delete="retire"),
    route(AIRCRAFT + "ground/", Aircraft, post="ground"),
    route(AIRCRAFT + "release/", Aircraft, post="release"),
    route(f"{AIRCRAFT}swap/", Aircraft, post="swap"),
    route("aircraft-applications/", Applications, get="list"),
    route("aircraft-applications/approve/", Applications, post="approve"),
    route("aircraft-applications/refuse/", Applications, post="refuse"),
    route("aircraft-applications/<int:application_id>/", Applications, delete="withdraw"),
    route("aircraft-types/", AircraftTypes, get="list", post="add"),
    route("aircraft-types/<slug:code>/", AircraftTypes, get="read", patch="change", delete="remove"),
    route("emergency-aircraft/", Aircraft, post="admit"),
    route(ROUND + "menus/", Menus, get="list", post="file"),
    route(ROUND + "menus/<slug:registration>/", Menus, get="read", delete="withdraw"),
    route(ROUND + "menus/<slug:registration>/history/", Menus, get="history"),
    route("menus/", Menus, get="search"),
    route(ROUND + "batch/", ManyMenus, post="file"),
    route(ROUND + "check/", ManyMenus, post="check"),
    route(ROUND + "copy/", ManyMenus, post="copy"),
    route(ROUND + "sheet/", ManyMenus, get="template", post="upload"),
    # After clearing
    route(ROUND + "result/", Results, get="read"),
    route(ROUND + "receipts/", Results, get="receipts"),
    route(ROUND + "replay/", Results, get="replay"),
    route("days/<str:day>/replay/", Results, get="replay_day"),
    route(ROUND + "exports/<str:name>", Results, get="export"),
    route(ROUND + "record/", Results, get="record"),
    route(ROUND + "verification/", Results, get="verify"),
    route("verification/", Results, post="verify_file"),
    route(ROUND + "explanation/", Explanations, get="charge"),
    route(ROUND + "explanation/routes/", Explanations, get="routes"),
    route("reservations/", Reservations, get="list"),
    route(RESERVATION, Reservations, get="read"),
    route(RESERVATION + "cost/", Reservations, get="cost"),
    route(RESERVATION + "give-back/", Reservations, post="give_back"),
    route(RESERVATION + "rebook/", Reservations, post="rebook"),
    route(RESERVATION + "confirm-give-back/", Reservations, post="confirm_give_back"),
    route(RESERVATION + "cancel/", Reservations, post="cancel"),
    route("priority-flights/", Reservations, post="place_priority"),
    route("flights/", Flights, get="list"),
    route("flights/<int:flight_id>/", Flights, get="read"),
    route("flights/<int:flight_id>/report/", Reports, post="report"),
    route("flights/<int:flight_id>/correct/", Reports, post="correct"),
    route("flights/<int:flight_id>/divert/", Flights, post="divert"),
    route("flights/<int:flight_id>/diversions/", Flights, get="diversions"),
    route("alarms/", Alarms, get="list"),
    route("alarms/open/", Alarms, get="urgent"),
    route("alarms/<int:alarm_id>/", Alarms, get="read"),
    route("alarms/<int:alarm_id>/landed/", Alarms, post="landed"),
    route("alarms/<int:alarm_id>/note/", Alarms, post="note"),
    route("fees/", Fees, get="list", post="add"),
    route("fees/<int:fee_id>/", Fees, get="read", delete="end"),
    route("ledger/", Ledger, get="list"),
    route("ledger/<int:entry_id>/waive/", Ledger, post="waive"),
    route("statement/", Ledger, get="balance"),
    route("statement/sheet/", Ledger, get="download"),
    route("balances/", Balances, get="list"),
    route("credit/", Balances, get="credit"),
    route("invoices/", Invoices, get="list", post="issue"),
    route("invoices/<int:number>/", Invoices, get="read"),
    route("invoices/<int:number>/sheet/", Invoices, get="download"),
    route("payments/", Payments, get="list", post="record"),
    route("payments/<int:payment_id>/reverse/", Payments, post="reverse"),
    route("events/", Events, get="list"),
    route("webhooks/", Webhooks, get="list", post="add"),
    route("webhooks/<int:webhook_id>/", Webhooks, get="read", delete="remove"),
    route("webhooks/<int:webhook_id>/test/", Webhooks, post="test"),
    route("webhooks/<int:webhook_id>/deliveries/", Webhooks, get="deliveries"),
    route("notices/", Notices, get="list"),
    route("notices/read/", Notices, post="mark_read"),
    route("studies/", Studies, get="list"),
    route("studies/<int:study_id>/", Studies, get="read"),
    route(ROUND + "studies/", Studies, post="ask"),
    route(ROUND + "fairness/", Studies, get="fairness"),
    route("answers/", Answers, get="questions"),
    route("answers/<slug:question>/", Answers, get="read"),
    route("answers/<slug:question>/sheet/", Answers, get="download"),
    route("trends/", Studies, get="trends"),
    # The market and its network
    route("market/", Market, get="read"),
    route("market/settings/", Market, patch="change"),
    route("market/congestion/", Market, post="set_congestion"),
    route("vertiports/", Vertiports, get="list", post="add"),
    route("vertiports/<slug:code>/", Vertiports, get="read", patch="change", delete="remove"),
    route("sectors/", Sectors, get="list", post="add"),
    route("sectors/<slug:code>/", Sectors, get="read", patch="change", delete="remove"),
    route("capacity/", Capacity, get="use"),
    route(ROUND + "capacity/", Capacity, get="free"),
    route("capacity-rules/", CapacityRules, get="list", post="add"),
    route("capacity-rules/batch/", CapacityRules, post="add_many"),
    route("capacity-rules/<int:rule_id>/", CapacityRules, get="read", delete="remove"),
    route("closures/", Closures, get="list", post="add"),
    route("closures/<int:closure_id>/", Closures, get="read", patch="change", delete="lift"),
    route("rolling-limits/", RollingLimits, get="list", post="add"),
    route("rolling-limits/<int:limit_id>/", RollingLimits, get="read", patch="change", delete="remove"),
    route("sheets/fleet/", Sheets, get="fleet", post="upload_fleet"),
    route("map-layers/", MapLayers, get="list", post="add"),
    route("map-layers/<int:layer_id>/", MapLayers, delete="remove"),
    route("sheets/reports/", Reports, get="template", post="upload"),
    route("sheets/network/", Sheets, get="network", post="upload_network"),
    route("attention/", Oversight, get="attention"),
    route("disruptions/", Oversight, get="disruptions"),
    route("log/", Oversight, get="log"),
    # Accounts
    route("operators/", Operators, get="list", post="add"),
    route("operators/<slug:code>/", Operators, get="read", patch="change"),
    route("me/", Users, get="me"),
    route("users/", Users, get="list", post="add"),
    route("users/<int:user_id>/", Users, get="read", patch="change"),
    route("users/<int:user_id>/reset-second-factor/", Users, post="reset_factors"),
    route("colleagues/", Colleagues, get="list", post="invite"),
    route("colleagues/<int:user_id>/", Colleagues, patch="change", delete="remove"),
    route("colleagues/<int:user_id>/invite/", Colleagues, post="invite_again"),
    route("colleagues/<int:user_id>/let-in/", Colleagues, post="let_in"),
    route("tokens/", Tokens, get="list", post="add"),
    route("tokens/<int:token_id>/", Tokens, delete="revoke"),
    path("schema/", reference.SchemaView.as_view(), name="schema"),
    path("docs/", reference.docs, name="docs"),
    path("", reference.Root.as_view(), name="index"),
    path("<path:unknown>", Unknown.as_view(), name="unknown"),
]
