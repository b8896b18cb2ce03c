"""The rules, in the order in which they apply."""

from __future__ import annotations

from relxl.sheet.reading.life.rules import (
    across,
    bounds,
    counts,
    dates,
    modes,
    named,
    repeated,
    rows,
    side_by_side,
    statuses,
    summed_time,
    times,
    unread_counts,
    unread_status,
)

RULES = (
    # What the user says
    named.stress_profile,
    named.options,
    named.model_columns,
    # The shape of the table
    side_by_side.warranty_triangle,
    across.lots_across,
    across.counts_across,
    across.verdicts_across,
    bounds.late_entry,
    side_by_side.survivors_apart,
    side_by_side.groups_side_by_side,
    # The time
    bounds.start_and_end,
    times.time_heading,
    times.only_numbers,
    dates.dates,
    side_by_side.columns_by_group,
    times.rival_time,
    statuses.status_in_times,
    times.unit_of_time,
    times.hours_stored_as_days,
    # The other roles
    counts.failures_counted,
    counts.life_table,
    statuses.status_heading,
    counts.count_heading,
    counts.sample_size,
    rows.leg_and_mode,
    rows.total_by_its_numbers,
    named.laws,
    summed_time.summed_time,
    counts.inspected_once,
    rows.rows_without_time,
    statuses.failure_codes,
    statuses.marked_rows,
    statuses.status_words,
    modes.modes_as_status,
    rows.layout,
    # Evidence that this reading is wrong
    modes.modes_as_groups,
    unread_status.remarks,
    unread_status.unread_failures,
    unread_status.unread_codes,
    unread_status.unread_words,
    unread_counts.sample_as_count,
    unread_counts.unread_count,
    repeated.repeated_units,
    unread_status.end_of_test,
    # Last, so that it hides no other status
    rows.runout,
)
