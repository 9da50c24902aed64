//! Durative actions, as a user meets them.

mod charts;
mod executing;
mod language;
mod planning;
#[cfg(feature = "serde")]
mod storing;

spa::domain! {
    mod fleet {
        type Robot;
        type Place;
        pred at(robot: Robot, place: Place);
        pred free(robot: Robot);
        pred lit(place: Place);
        pred swept(place: Place);
        cost metres(from: Place, to: Place);
        num brooms in 0..=9;

        action drive(robot: Robot, from: Place, to: Place) {
            pre: at(robot, from);
            add: at(robot, to);
            del: at(robot, from);
            duration: metres(from, to) / 2;
        }

        action sweep(robot: Robot, place: Place) {
            pre: at(robot, place), free(robot);
            during: lit(place);
            at start { del: free(robot); set: brooms -= 1; }
            at end { add: swept(place), free(robot); set: brooms += 1; }
            duration: 10;
        }
    }
}

fn morning() -> spa::Problem<fleet::Domain> {
    spa::problem! {
        domain: fleet;
        objects: ada, bo: Robot, dock, hall, yard: Place;
        init: at(ada, dock), at(bo, dock), free(ada), free(bo), lit(dock), lit(hall), lit(yard), brooms = 2;
        cost: metres(dock, hall) = 4, metres(dock, yard) = 8, metres(hall, yard) = 6, metres(yard, hall) = 6;
        goal: swept(hall), swept(yard);
    }
}

/// Each step with its times, in the order of their starts.
fn timeline<D: spa::Domain>(plan: &spa::Plan<D>) -> Vec<String> {
    let mut steps: Vec<_> = plan.times().zip(plan.actions()).collect();
    steps.sort_by_key(|(time, _)| (time.start.to_bits(), time.end.to_bits()));
    steps.iter().map(|(time, action)| format!("{time:?} {action}")).collect()
}
