use spa::explain::Difference;

use crate::fleet::{self, Place, Robot};
use crate::morning;

fn sweep(name: &'static str) -> spa::Plan<fleet::Domain> {
    let (mut problem, place) = (morning(), Place::new(name));
    problem.add_object(&place).unwrap();
    problem.set_cost(fleet::metres(Place::new("dock"), &place), 3).unwrap();
    problem.set(fleet::lit(&place)).unwrap();
    problem.clear_goals();
    let robot = Robot::new("ada");
    let drive =
        fleet::Action::Drive { robot: robot.clone(), from: Place::new("dock"), to: place.clone() };
    problem.validate([drive, fleet::Action::Sweep { robot, place }]).unwrap()
}

#[test]
fn a_repair_has_its_added_steps_and_then_the_dropped_ones_at_their_old_times() {
    let chart = Difference::between(&sweep("attic"), &sweep("shed")).gantt();
    let rows = [
        "  1 #43; drive(ada, dock, shed) :active, s0, 0, 1500",
        "  2 #43; sweep(ada, shed) :active, s1, 1500, 11500",
        "  3 − drive(ada, dock, attic) :crit, s2, 0, 1500",
        "  4 − sweep(ada, attic) :crit, s3, 1500, 11500",
    ];
    assert_eq!(Vec::from_iter(chart.mermaid().lines().skip(4)), rows);
    assert_eq!(chart.svg().matches("stroke-dasharray").count(), 2);
}

#[test]
fn a_name_stays_text() {
    let chart = sweep("</text><script>&: a\n%%").gantt();
    assert!(chart.svg().contains(r"sweep(ada, &lt;/text&gt;&lt;script&gt;&amp;: a\n%%)"));
    let mermaid = chart.mermaid();
    assert!(
        mermaid
            .lines()
            .skip(4)
            .all(|row| row.matches(':').count() == 1 && !row.contains(['<', '%'])),
        "{mermaid}"
    );
}
