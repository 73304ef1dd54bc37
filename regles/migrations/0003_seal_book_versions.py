from django.db import migrations

from vehicles.sealing import Seal


class Migration(migrations.Migration):
    dependencies = [("regles", "0002_books")]

    operations = [Seal("BookVersion")]
