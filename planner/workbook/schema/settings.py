"""The rows of the Settings sheet."""

from planner.workbook.schema.kinds import NO_LIMIT, ZERO, Field, Kind

SETTING_GROUPS: dict[str, tuple[Field, ...]] = {
    "General": (
        Field(
            "Format",
            "format",
            Kind.COUNT,
            "The version of this layout. Leave it as it is.",
            least=1,
        ),
        Field(
            "Steps",
            "steps",
            Kind.STEPS,
            "Any of size, allocate, generate, block, regularize, retime, cut and simulate, "
            "or none to measure only. They always run in that order, and a step with no "
            "data is skipped.",
            off=((),),
        ),
        Field(
            "Keep blocks",
            "keep_blocks",
            Kind.FLAG,
            "With yes, only trips that have no block get one. With no, all are blocked "
            "afresh, which drops the old duties.",
        ),
        Field(
            "Keep duties",
            "keep_duties",
            Kind.FLAG,
            "With yes, only trips that have no duty get one. With no, all are cut afresh.",
        ),
    ),
    "Vehicles": (
        Field(
            "Min layover",
            "min_layover",
            Kind.MINUTES,
            "The least time that a vehicle stands after a trip, for lines that give none.",
            off=ZERO,
        ),
        Field(
            "Layover everywhere",
            "layover_everywhere",
            Kind.MINUTES,
            "For what-if runs: replaces every line's and terminal's Min layover.",
            off=NO_LIMIT,
        ),
        Field(
            "Layover percent",
            "layover_percent",
            Kind.SHARE,
            "The layover after a trip is at least this share of its running time.",
            off=ZERO,
        ),
        Field("Interlining", "interlining", Kind.FLAG, "Whether a vehicle may change line."),
        Field(
            "Same place",
            "same_place",
            Kind.REAL,
            "Metres within which two stops need no deadhead.",
            off=ZERO,
        ),
        Field(
            "Deadhead speed",
            "deadhead_speed",
            Kind.REAL,
            "In km/h, for deadheads that are not listed.",
            least=1,
        ),
        Field(
            "Detour factor",
            "detour_factor",
            Kind.REAL,
            "Road distance over straight distance.",
            least=1,
        ),
        Field(
            "Max deadhead",
            "max_deadhead",
            Kind.MINUTES,
            "The longest deadhead for a new link between trips.",
            off=NO_LIMIT,
        ),
        Field(
            "Depot after",
            "depot_after",
            Kind.MINUTES,
            "A vehicle that would stand longer goes back to its Depot, if it has one and "
            "time allows.",
            off=NO_LIMIT,
        ),
    ),
    "Moving trips": (
        Field(
            "Max shift",
            "max_shift",
            Kind.MINUTES,
            "How far a trip may end up from where it started, over all steps.",
            off=NO_LIMIT,
        ),
        Field(
            "Pause bands",
            "pause_bands",
            Kind.BANDS,
            "A driver's pause between trips stays in its band of minutes.",
            off=(((0, None),),),
        ),
        Field(
            "Headway tolerance",
            "headway_tolerance",
            Kind.SHARE,
            "How much retime may change the gap between neighbouring trips. With none, they "
            "may even change order.",
            off=NO_LIMIT,
        ),
        Field(
            "Keep first and last",
            "keep_first_and_last",
            Kind.FLAG,
            "In retime, each direction's first and last departure stay.",
        ),
        Field(
            "Frequent up to",
            "frequent_up_to",
            Kind.MINUTES,
            "The regularize step takes the lines whose median gap is at most this.",
            off=NO_LIMIT,
        ),
        Field(
            "Weigh by demand",
            "weigh_by_demand",
            Kind.FLAG,
            "Whether regularize counts a gap for more where Periods or Demand show more "
            "passengers.",
        ),
    ),
    "Drivers": (
        Field(
            "Driver turnaround",
            "driver_turnaround",
            Kind.MINUTES,
            "What a driver needs between trips, where it differs from the vehicle's layover.",
            off=ZERO,
            blank="the layover",
        ),
        Field(
            "Meal break",
            "meal_break",
            Kind.MINUTES,
            "A gap between trips is a break when it is this long, after the driver's travel.",
            off=ZERO,
        ),
        Field(
            "Sign on",
            "sign_on",
            Kind.MINUTES,
            "Time before a duty's first work. Part of its spread.",
            off=ZERO,
        ),
        Field(
            "Sign off",
            "sign_off",
            Kind.MINUTES,
            "Time after a duty's last work. Part of its spread.",
            off=ZERO,
        ),
        Field(
            "Min spread",
            "min_spread",
            Kind.MINUTES,
            "The shortest duty, from sign-on to sign-off.",
            off=ZERO,
        ),
        Field(
            "Max spread",
            "max_spread",
            Kind.MINUTES,
            "The longest duty, from sign-on to sign-off.",
            off=NO_LIMIT,
        ),
        Field(
            "Max driving",
            "max_driving",
            Kind.MINUTES,
            "The most running time in a duty.",
            off=NO_LIMIT,
        ),
        Field(
            "Max driving without break",
            "max_driving_without_break",
            Kind.MINUTES,
            "The most running time between breaks.",
            off=NO_LIMIT,
        ),
        Field(
            "Max pieces",
            "max_pieces",
            Kind.COUNT,
            "The most pieces in a duty. A piece is a stretch on one block.",
            least=1,
            off=NO_LIMIT,
        ),
    ),
    "Pay": (
        Field(
            "Daily guarantee",
            "daily_guarantee",
            Kind.MINUTES,
            "A duty is paid for at least this long.",
            off=ZERO,
        ),
        Field(
            "Unpaid break",
            "unpaid_break",
            Kind.MINUTES,
            "A gap between trips that is this long, after the driver's travel, is not paid. "
            "With none, the whole spread is paid.",
            off=NO_LIMIT,
        ),
        Field(
            "Max unpaid",
            "max_unpaid",
            Kind.MINUTES,
            "The most unpaid time in one duty.",
            off=NO_LIMIT,
        ),
        Field(
            "Overtime after",
            "overtime_after",
            Kind.MINUTES,
            "Paid time in a duty beyond this is overtime.",
            off=NO_LIMIT,
        ),
        Field(
            "Overtime rate",
            "overtime_rate",
            Kind.EXACT,
            "Each minute of overtime is paid as this many.",
            least=1,
        ),
    ),
    "Search and report": (
        Field("Seed", "seed", Kind.COUNT, "The same inputs and seed give the same plan."),
        Field(
            "Effort",
            "effort",
            Kind.REAL,
            "Scales the search's work, counted in iterations so that results repeat.",
            least=0.001,
        ),
        Field(
            "Time limit",
            "time_limit",
            Kind.REAL,
            "Seconds for a step. On reaching it, the step returns its best plan and says so.",
            least=0.001,
            off=NO_LIMIT,
        ),
        Field(
            "Simulated days",
            "simulated_days",
            Kind.COUNT,
            "Days that simulate runs at each level of variation.",
            least=1,
            most=100000,
        ),
        Field(
            "Diagram line",
            "diagram_line",
            Kind.ID,
            "The line that the time-distance diagram shows.",
            blank="the first generated line, or else the busiest",
        ),
    ),
    "Publishing": (
        Field("Service date", "service_date", Kind.DATE, "The date that was imported."),
        Field(
            "Service days",
            "service_days",
            Kind.DAYS,
            "The days that this timetable runs, such as Mon-Fri, for export-gtfs.",
            blank="the day of Service date",
        ),
        Field("Start date", "start_date", Kind.DATE, "The first day of the exported calendar."),
        Field("End date", "end_date", Kind.DATE, "The last day of the exported calendar."),
        Field("Agency name", "agency_name", Kind.TEXT, "For export-gtfs."),
        Field("Agency URL", "agency_url", Kind.TEXT, "The agency's web address, for export-gtfs."),
        Field(
            "Agency timezone",
            "agency_timezone",
            Kind.TEXT,
            "Such as America/Los_Angeles, for export-gtfs.",
        ),
    ),
}

SETTINGS = {field.name: field for group in SETTING_GROUPS.values() for field in group}
