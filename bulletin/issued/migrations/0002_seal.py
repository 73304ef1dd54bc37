from django.db import migrations

from vehicles.sealing import Seal


class Migration(migrations.Migration):
    dependencies = [("issued", "0001_initial")]

    operations = [Seal("KeptBook"), Seal("Bulletin"), Seal("Printout"), Seal("Withdrawal"), Seal("Event")]
