from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("auth", "0012_alter_user_first_name_max_length"),
    ]

    operations = [
        migrations.RemoveConstraint(
            model_name="user",
            name="accounts_user_role_known",
        ),
        migrations.AlterField(
            model_name="user",
            name="role",
            field=models.CharField(
                choices=[
                    ("reader", "Reader"),
                    ("agent", "Yard agent"),
                    ("driver", "Driver"),
                    ("planner", "Planner"),
                    ("rules-manager", "Rules manager"),
                    ("administrator", "Administrator"),
                ],
                default="reader",
                max_length=20,
                verbose_name="Role",
            ),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("role__in", ["administrator", "agent", "driver", "planner", "reader", "rules-manager"])
                ),
                name="accounts_user_role_known",
            ),
        ),
    ]
