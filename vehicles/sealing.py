"""Tables whose rows the database itself refuses to change or delete."""

from functools import cache
from typing import Any

from django.apps import apps
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.operations.base import Operation
from django.db.migrations.state import ProjectState
from django.db.models import Model

_REFUSAL = "are sealed: they can be neither changed nor deleted"
_POSTGRES_FUNCTION = f"""
    CREATE OR REPLACE FUNCTION refuse_to_unseal() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        RAISE integrity_constraint_violation USING MESSAGE = 'The rows of ' || TG_TABLE_NAME || ' {_REFUSAL}';
    END $$"""
_ACTIVE_TRIGGERS = {
    "sqlite": "SELECT tbl_name, name FROM sqlite_master WHERE type = 'trigger'",
    "postgresql": "SELECT tgrelid::regclass::text, tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')",
}


class Seal(Operation):
    """A migration's `Seal("Model")`. Repeat it after a change to the model: SQLite may drop the triggers."""

    def __init__(self, model_name: str) -> None:
        self.model_name = model_name

    def describe(self) -> str:
        return f"Seal the rows of {self.model_name}"

    def state_forwards(self, app_label: str, state: ProjectState) -> None:
        """Triggers are no part of a model's state."""

    def database_forwards(
        self, app_label: str, schema_editor: BaseDatabaseSchemaEditor, from_state: ProjectState, to_state: ProjectState
    ) -> None:
        model, vendor = to_state.apps.get_model(app_label, self.model_name), schema_editor.connection.vendor
        for statement in (*unsealing_sql(model, vendor), *sealing_sql(model, vendor)):
            schema_editor.execute(statement, None)

    def database_backwards(
        self, app_label: str, schema_editor: BaseDatabaseSchemaEditor, from_state: ProjectState, to_state: ProjectState
    ) -> None:
        model = from_state.apps.get_model(app_label, self.model_name)
        for statement in unsealing_sql(model, schema_editor.connection.vendor):
            schema_editor.execute(statement, None)


def sealing_sql(model: type[Model], vendor: str) -> list[str]:
    created = [f'CREATE TRIGGER "{name}" {body}' for name, body in _triggers(model, vendor).items()]
    return created if vendor == "sqlite" else [_POSTGRES_FUNCTION, *created]


def unsealing_sql(model: type[Model], vendor: str) -> list[str]:
    place = "" if vendor == "sqlite" else f' ON "{model._meta.db_table}"'
    return [f'DROP TRIGGER IF EXISTS "{name}"{place}' for name in _triggers(model, vendor)]


@cache
def sealed_models() -> list[type[Model]]:
    """Those that a migration seals."""
    sealed = [
        apps.get_model(app_label, operation.model_name)
        for (app_label, _), migration in sorted(MigrationLoader(None).disk_migrations.items())
        for operation in migration.operations
        if isinstance(operation, Seal)
    ]
    return list(dict.fromkeys(sealed))


def broken_seals(connection: BaseDatabaseWrapper) -> list[str]:
    """The tables that should be sealed, and of which a trigger is missing or turned off."""
    with connection.cursor() as cursor:
        cursor.execute(_ACTIVE_TRIGGERS[connection.vendor])
        active = set(cursor.fetchall())
    return [
        model._meta.db_table
        for model in sealed_models()
        if any((model._meta.db_table, name) not in active for name in _triggers(model, connection.vendor))
    ]


def _triggers(model: type[Model], vendor: str) -> dict[str, str]:
    table = model._meta.db_table
    if vendor != "sqlite":
        body = f'BEFORE UPDATE OR DELETE OR TRUNCATE ON "{table}" EXECUTE FUNCTION refuse_to_unseal()'
        return {f"{table}_sealed": body}
    refuse = f"BEGIN SELECT RAISE(ABORT, 'The rows of {table} {_REFUSAL}'); END"
    # INSERT OR REPLACE deletes the rows in its way, and fires no trigger for that.
    in_the_way = " OR ".join(f'EXISTS (SELECT 1 FROM "{table}" WHERE {same})' for same in _same_keys(model))
    return {
        f"{table}_sealed_update": f'BEFORE UPDATE ON "{table}" {refuse}',
        f"{table}_sealed_delete": f'BEFORE DELETE ON "{table}" {refuse}',
        f"{table}_sealed_replace": f'BEFORE INSERT ON "{table}" WHEN {in_the_way} {refuse}',
    }


def _same_keys(model: type[Model]) -> list[str]:
    """For each unique key, the condition that a row has the new row's."""
    meta = model._meta
    columns: dict[str, Any] = {field.name: field.column for field in meta.fields}
    keys = [[field.name] for field in meta.fields if field.unique]
    keys += [list(constraint.fields) for constraint in meta.total_unique_constraints]
    return [" AND ".join(f'"{columns[name]}" = NEW."{columns[name]}"' for name in key) for key in keys]
