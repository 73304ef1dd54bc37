import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("vehicles", "0001_initial"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="defect",
            name="one_open_defect_of_a_kind",
        ),
        migrations.AddField(
            model_name="defect",
            name="number",
            field=models.CharField(default="", max_length=40),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="blocks",
            field=models.CharField(blank=True, default="", max_length=10),
        ),
        migrations.AddField(
            model_name="vehicle",
            name="holding_kn",
            field=models.DecimalField(blank=True, decimal_places=3, max_digits=6, null=True),
        ),
        migrations.AddField(
            model_name="vehicletype",
            name="blocks",
            field=models.CharField(blank=True, default="", max_length=10),
        ),
        migrations.AddField(
            model_name="vehicletype",
            name="holding_kn",
            field=models.DecimalField(blank=True, decimal_places=3, max_digits=6, null=True),
        ),
        migrations.AlterField(
            model_name="defect",
            name="vehicle",
            field=models.ForeignKey(
                db_constraint=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="defects",
                to="vehicles.vehicle",
                to_field="key",
            ),
        ),
        migrations.AddConstraint(
            model_name="vehicle",
            constraint=models.CheckConstraint(
                condition=models.Q(("holding_kn__gte", 0), ("holding_kn__lte", 999)),
                name="vehicles_vehicle_holding_kn_in_bounds",
            ),
        ),
        migrations.AddConstraint(
            model_name="vehicle",
            constraint=models.CheckConstraint(
                condition=models.Q(("blocks__in", ["", "K", "L", "LL", "cast-iron", "disc"])),
                name="vehicles_vehicle_blocks_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="vehicletype",
            constraint=models.CheckConstraint(
                condition=models.Q(("holding_kn__gte", 0), ("holding_kn__lte", 999)),
                name="vehicles_vehicletype_holding_kn_in_bounds",
            ),
        ),
        migrations.AddConstraint(
            model_name="vehicletype",
            constraint=models.CheckConstraint(
                condition=models.Q(("blocks__in", ["", "K", "L", "LL", "cast-iron", "disc"])),
                name="vehicles_vehicletype_blocks_known",
            ),
        ),
    ]
