//! The schedule: a row for each sortie.

use crate::error::Result;
use crate::model::Plan;
use crate::report::table::Table;
use crate::report::timeline::starts_s;

pub fn write(plan: &Plan) -> Result<String> {
    let mut table = Table::new(&[
        "sortie",
        "start_s",
        "duration_s",
        "battery_left_percent",
        "swap_after",
        "record_s",
        "storage_used_percent",
        "cost_m",
        "targets",
    ]);
    for ((sortie, start_s), number) in plan.sorties.iter().zip(starts_s(plan)).zip(1..) {
        table.push([
            format!("{number}"),
            format!("{start_s:.0}"),
            format!("{:.0}", sortie.duration_s),
            format!("{:.1}", 100.0 * (1.0 - sortie.battery_used)),
            if number < plan.sorties.len() { "yes" } else { "no" }.into(),
            format!("{}", sortie.record_s),
            format!("{:.1}", 100.0 * sortie.storage_used),
            format!("{:.2}", sortie.cost_m),
            sortie.target_ids.join(" > "),
        ]);
    }
    table.to_csv()
}
