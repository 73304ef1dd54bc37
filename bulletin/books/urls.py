from django.urls import include, path

from bulletin.books.views import clearing, drafting, impact, proving, reading

app_name = "books"
of_a_book = [
    path("", reading.rules, name="rules"),
    path("book.toml", reading.toml, name="toml"),
    path("differences/", reading.differences, name="differences"),
    path("baremes/", reading.baremes, name="baremes"),
    path("copy/", drafting.copy, name="copy"),
    path("import/", drafting.replace_book, name="replace"),
    path("discard/", drafting.discard, name="discard"),
    path("edit/", drafting.edit, name="edit"),
    path("edit/<str:key>/", drafting.edit, name="edit"),
    path("categories/", drafting.add_category, name="add-category"),
    path("categories/<str:name>/remove/", drafting.remove_category, name="remove-category"),
    path("tables/", reading.tables, name="tables"),
    path("tables/load/<slug:kind>/", drafting.load_table, name="load-table"),
    path("tables/<slug:key>/", reading.table, name="table"),
    path("tables/<slug:key>.<slug:format>", reading.table_file, name="table-file"),
    path("tables/<slug:key>/remove/", drafting.remove_table, name="remove-table"),
    path("test-trains/", reading.cases, name="cases"),
    path("test-trains/new/", proving.edit_case, name="add-case"),
    path("test-trains/<slug:key>/", proving.edit_case, name="edit-case"),
    path("test-trains/<slug:key>.json", reading.case_file, name="case-file"),
    path("test-trains/<slug:key>/remove/", proving.remove_case, name="remove-case"),
    path("impact/", impact.impact, name="impact"),
    path("publish/", proving.publish, name="publish"),
]
urlpatterns = [
    path("", reading.books, name="list"),
    # No book's code holds an underscore.
    path("_import/", drafting.import_book, name="import"),
    path("_clearing/", clearing.clearing, name="clearing"),
    path("_clearing/retire/", clearing.change, {"retires": True}, name="retire"),
    path("_clearing/bring-back/", clearing.change, {"retires": False}, name="bring-back"),
    path("_templates/<slug:kind>.<slug:format>", reading.template_file, name="template"),
    path("<str:ref>/", include(of_a_book)),
]
