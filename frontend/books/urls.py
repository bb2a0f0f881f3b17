from django.urls import path

from frontend.books import accounts, invoices

app_name = "books"
urlpatterns = [
    path("", accounts.index, name="index"),
    path("operators/<slug:code>/", accounts.detail, name="account"),
    path("operators/<slug:code>/terms/", accounts.terms, name="terms"),
    path("payments/", accounts.payments, name="payments"),
    path("payments/new/", accounts.record, name="record"),
    path("payments/<int:payment_id>/reverse/", accounts.reverse_one, name="reverse"),
    path("invoices/", invoices.index, name="invoices"),
    path("invoices/issue/", invoices.issue, name="issue"),
    path("invoices/settings/", invoices.settings, name="settings"),
    path("invoices/<int:number>/", invoices.detail, name="invoice"),
    path("invoices/<int:number>/invoice.csv", invoices.sheet, {"kind": "csv"}, name="invoice-csv"),
    path("invoices/<int:number>/invoice.xlsx", invoices.sheet, {"kind": "xlsx"}, name="invoice-xlsx"),
]
