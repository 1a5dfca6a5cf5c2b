//! Plans a line of towers from launch sites that the planner proposes: `cargo run --example plan_job`.

use sortie_planner::{Options, Result, Shot, plan_job, read_input, read_uav};

fn main() -> Result<()> {
    let mut input = read_input(concat!(env!("CARGO_MANIFEST_DIR"), "/config/examples/line.csv"))?;
    input.uav = read_uav("m350")?;
    input.site.shot = Some(Shot::Look);
    input.site.max_distance_m = Some(500.0);
    input.crew.proposes_sites = true;

    let mut options = Options::default();
    options.time_limit_s = Some(0.5);
    let job = plan_job(&input.job_scenario()?, &options)?.job;
    for flight in &job.flights {
        let part = &job.parts[flight.part];
        let targets = &part.plan.sorties[flight.sortie].target_ids;
        let minute = flight.start_s / 60.0;
        println!("minute {minute:.0}, {}, pack {}: {targets:?}", part.site_id, flight.pack);
    }
    Ok(())
}
