//! The example of release 0.1.0.

use sortie_planner::{Options, Plan, Result, Scenario, Shape, Site, Target, Zone, plan, read_uav};

pub fn main() -> Result<()> {
    let targets = vec![
        Target::new("mast", [37.4150, -6.0050], 240.0),
        Target::new("tank", [37.4050, -5.9900], 300.0),
        Target::new("gate", [37.4070, -6.0080], 180.0),
        Target::new("roof", [37.4140, -5.9930], 300.0),
    ];
    let mut site = Site::geographic([37.41, -6.00], targets);
    site.zones.push(Zone::no_fly("school", Shape::Circle([37.4125, -6.0025], 80.0)));
    (site.wind_mps, site.wind_from_deg) = (4.0, 270.0);
    let uav = read_uav("m200-tb55")?;

    let mut options = Options::default();
    options.time_limit_s = Some(0.1);
    let first = plan(&Scenario::new(&site, &uav)?, &options)?.plan;
    show("From the depot", &first);

    // The mast is filmed. The aircraft is 440 m west and 550 m north of the depot, with half a battery.
    site.targets.retain(|target| target.id != "mast");
    let aloft = Scenario::new(&site, &uav)?.starting_from([-440.0, 550.0, 30.0], 0.5, 240.0)?;
    options.initial = Some(first);
    show("From the air", &plan(&aloft, &options)?.plan);
    Ok(())
}

fn show(title: &str, plan: &Plan) {
    println!("{title}:");
    for sortie in &plan.sorties {
        println!("  {:?} on {:.0} % of a battery", sortie.target_ids, 100.0 * sortie.battery_used);
    }
}
