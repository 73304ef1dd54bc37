from django.urls import path

from bulletin.exchange.views import exports, imports, messages

app_name = "exchange"
urlpatterns = [
    path("", imports.imports, name="imports"),
    path("imports/<slug:name>/<uuid:upload_id>/", imports.confirm, name="confirm"),
    path("exports/<slug:name>.<slug:extension>", exports.export, name="export"),
    path("templates/wagon-list.<slug:extension>", exports.wagon_list, name="wagon-list-template"),
    path("templates/<slug:name>.<slug:extension>", exports.export, {"template": True}, name="template"),
    path("trains/<int:train_id>.<slug:extension>", exports.wagon_list, name="wagon-list"),
    path("taf/<uuid:upload_id>/<int:rank>/", messages.received, name="message"),
    path("taf/<uuid:upload_id>/<int:rank>/vehicles.xlsx", messages.to_register, name="to-register"),
    path("bulletins/<int:bulletin_id>/", messages.of_bulletin, name="bulletin-message"),
]
