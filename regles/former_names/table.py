"""Every module and name of a release that is now elsewhere. Places are text, and are imported only if asked for."""

ADAPTERS = "regles.former_names.adapters"

MOVED_MODULES: dict[str, str] = {
    "regles.engine.forfait": "regles.engine.braking.forfait",
    "regles.engine.formulas": "regles.engine.braking.formulas",
    "bulletin.accounts.templatetags.first_steps": "bulletin.site.first_steps",
    "bulletin.api.urls": "bulletin.site.rest_routes",
    "bulletin.apps": "bulletin.site.apps",
    "bulletin.bench.train_figures": "bulletin.trains.display.physics",
    "bulletin.checking.lines": "bulletin.formats.json_lines",
    "bulletin.checking.remedies": "bulletin.formats.remedies",
    "bulletin.checking.text": "bulletin.commands.checking.text",
    "bulletin.checking.trial": "bulletin.commands.checking.trial",
    "bulletin.conflicts": "bulletin.web.conflicts",
    "bulletin.downloads": "bulletin.web.downloads",
    "bulletin.environment": "bulletin.site.environment",
    "bulletin.exchange.marking_columns": "bulletin.formats.marking_columns",
    "bulletin.exchange.sheets": "bulletin.formats.sheets",
    "bulletin.exchange.taf": "bulletin.formats.taf",
    "bulletin.exchange.wagon_lists": "bulletin.formats.wagon_lists",
    "bulletin.forms": "bulletin.web.forms",
    "bulletin.health": "bulletin.site.health",
    "bulletin.journal.labels": "bulletin.web.labels",
    "bulletin.logs": "bulletin.web.logs",
    "bulletin.middleware": "bulletin.web.middleware",
    "bulletin.navigation": "bulletin.site.navigation",
    "bulletin.paging": "bulletin.web.paging",
    "bulletin.printing": "bulletin.formats.printing",
    "bulletin.register.addresses": "bulletin.web.addresses",
    "bulletin.register.editing": "bulletin.records.editing",
    "bulletin.register.resources": "bulletin.records.resources",
    "bulletin.register.revisions": "bulletin.records.revisions",
    "bulletin.templatetags.figures": "bulletin.web.figures",
    "bulletin.timetables.files.kind": "bulletin.exchange.kinds.timetable",
    "bulletin.timetables.terminal": "bulletin.commands.terminal.run_report",
}
"""Each moved whole. A package takes its modules with it."""

STILL_PUBLIC = ("bulletin.exchange.sheets", "bulletin.exchange.taf")
"""These had an `__all__`, so their former place stays public, and gives no warning."""

EMPTIED_PACKAGES = ("bulletin.accounts.templatetags", "bulletin.checking", "bulletin.templatetags")
"""All their modules have moved."""

MOVED_NAMES: dict[str, dict[str, str]] = {
    "regles.engine.arret_derive": {
        "DeriveRatio": "regles.engine.braking.derive:DeriveRatio",
        "Part": f"{ADAPTERS}:Part",
        "StopCurve": "regles.engine.braking.arret:StopCurve",
        "judge_arret": "regles.engine.braking.arret:judge_arret",
        "judge_derive": "regles.engine.braking.derive:judge_derive",
        "judge_second_half": "regles.engine.braking.derive:judge_second_half",
        "missing_stop_table": "regles.engine.braking.missing_tables:missing_stop_table",
        "on_section": "regles.engine.findings:on_section",
        "steepest": f"{ADAPTERS}:steepest",
    },
    "regles.engine.by_axles": {"AxleJudge": f"{ADAPTERS}:AxleJudge"},
    "regles.engine.by_hauled_weight": {"GoodsJudge": f"{ADAPTERS}:GoodsJudge"},
    "regles.engine.by_index": {"Descent": f"{ADAPTERS}:Descent", "IndexJudge": f"{ADAPTERS}:IndexJudge"},
    "regles.engine.consist": {
        "Consist": f"{ADAPTERS}:Consist",
        "check_head": f"{ADAPTERS}:check_head",
        "check_tail": f"{ADAPTERS}:check_tail",
        "form": f"{ADAPTERS}:form",
        "run_message": f"{ADAPTERS}:run_message",
        "second_half": "regles.engine.formation:second_half",
    },
    "regles.engine.counting": {"count": f"{ADAPTERS}:count"},
    "regles.engine.findings": {"KINDS": f"{ADAPTERS}:KINDS", "MOST_NAMED": "regles.engine.naming:MOST_NAMED"},
    "regles.engine.index_conditions": {
        "Shortfall": "regles.engine.findings:Breach",
        "shortfalls": f"{ADAPTERS}:shortfalls",
    },
    "regles.engine.judge": {
        "Falling": "regles.engine.methods.categories:Falling",
        "Judge": f"{ADAPTERS}:Judge",
        "downwards": "regles.engine.methods.categories:downwards",
    },
    "regles.engine.judging": {
        "Underway": "regles.engine.assessing:Underway",
        "assess": "regles.engine.assessing:assess",
        "choose_judge": f"{ADAPTERS}:choose_judge",
        "judge_order": f"{ADAPTERS}:judge_order",
    },
    "regles.engine.makeup": {
        "Makeup": "regles.engine.totals:Totals",
        "add_up": f"{ADAPTERS}:add_up",
        "check_numbers": f"{ADAPTERS}:check_numbers",
        "check_traction": f"{ADAPTERS}:check_traction",
        "running_speed": f"{ADAPTERS}:running_speed",
    },
    "regles.engine.methods": {
        "AxleCategory": "regles.engine.methods.by_axles.schema:AxleCategory",
        "AxleRules": "regles.engine.methods.by_axles.schema:AxleRules",
        "Category": "regles.engine.methods.categories:Category",
        "CategoryId": "regles.engine.methods.categories:CategoryId",
        "FallingCategory": "regles.engine.methods.categories:FallingCategory",
        "GoodsRules": "regles.engine.methods.by_hauled_weight.schema:GoodsRules",
        "HauledLimit": "regles.engine.methods.by_index.schema:HauledLimit",
        "Index": "regles.engine.methods.by_index.schema:Index",
        "IndexRules": "regles.engine.methods.by_index.schema:IndexRules",
        "LongFormat": "regles.engine.rules.size:LongFormat",
        "PercentBand": "regles.engine.methods.by_index.schema:PercentBand",
        "RunBand": "regles.engine.methods.by_index.schema:RunBand",
    },
    "regles.engine.remedies.handles": {"as_goods": "regles.engine.remedies.handles:slower_categories"},
    "regles.engine.result": {
        "METHODS": "regles.engine.result:SECTION_METHODS",
        "Method": "regles.engine.result:SectionMethod",
    },
    "regles.engine.weights": {
        "Balance": "regles.engine.braking.weights:Balance",
        "LengthFactor": "regles.engine.braking.length_factor:LengthFactor",
        "length_factor": f"{ADAPTERS}:length_factor",
        "screw_brake_t": f"{ADAPTERS}:screw_brake_t",
    },
    "bulletin.accounts.views": {"first_administrator": "bulletin.site.first_start:first_administrator"},
    "bulletin.books.baremes": {
        "GRADIENTS": "regles.engine.methods.baremes:GRADIENTS",
        "MASSES_T": "regles.engine.methods.baremes:MASSES_T",
        "MOST_AXLES": "regles.engine.methods.by_axles.baremes:MOST_AXLES",
    },
    "bulletin.celery": {"PATIENCE_SECONDS": "bulletin.timetables.workers:PATIENCE_SECONDS"},
    "bulletin.cli": {
        "REFUSED": "bulletin.commands.terminal:REFUSED",
        "open_site": "bulletin.site.opening:open_site",
        "read_file": "bulletin.commands.terminal:read_file",
        "require_database": "bulletin.site.opening:require_database",
    },
    "bulletin.issued.issuing": {"CODE_BYTES": "bulletin.issued.addresses:CODE_BYTES"},
    "bulletin.timetables.health": {
        "BROKER_PATIENCE_SECONDS": "bulletin.timetables.heartbeats:PATIENCE_SECONDS",
        "broker_state": "bulletin.timetables.heartbeats:broker_state",
    },
    "bulletin.timetables.schedule": {
        "due_at": "bulletin.timetables.nights:due_at",
        "last_night_due": "bulletin.timetables.nights:last_night_due",
    },
    "bulletin.issued.views": {"public_state": "bulletin.issued.driver_views:public_state"},
    "bulletin.trains.forms.vehicles": {
        "EntryForm": "bulletin.trains.forms.entry:EntryForm",
        "HEAVIEST_LOAD_T": "bulletin.trains.core.figures:HEAVIEST_LOAD_T",
        "LIGHTEST_LOAD_T": "bulletin.trains.core.figures:LIGHTEST_LOAD_T",
        "ListForm": "bulletin.exchange.pasting.form:ListForm",
    },
    "bulletin.trains.views.composer": {
        "add": "bulletin.trains.views.entry:add",
        "suggestions": "bulletin.trains.views.entry:suggestions",
    },
    "bulletin.trains.views.dialogs": {
        "Form": "bulletin.trains.views.dialog:Form",
        "LARGEST_UPLOAD": "bulletin.exchange.pasting.form:LARGEST_UPLOAD",
        "paste": "bulletin.exchange.pasting.view:paste",
    },
}
"""By the module that had it, each name with its place today. That module may still exist, or not."""
