from frontend.administration.forms.base import RowForm


class AircraftTypeForm(RowForm):
    names = ("name", "code", "cruise_speed", "top_speed", "range_km", "recharge_minutes", "size_m")
    fixed = ("code",)
    help_texts = {"code": "Short, such as TILT4. It never changes."}
