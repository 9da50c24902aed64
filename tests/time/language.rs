use crate::timeline;

spa::domain! {
    mod shop {
        pred powered;
        pred welded;
        pred shut;
        pred signed;
        pred duration;
        pred during;
        num heat;

        action weld { pre: powered; add: welded; duration: 10; }
        action power_down { add: shut; at end { del: powered; } duration: 2; }
        action sign { pre: welded; add: signed; }
        action cool { set: heat = 0; duration: 6 / heat; }
        action wait { pre: duration; add: during; at end { pre: welded; } duration: 3; }
    }
}

#[test]
fn a_precondition_lasts_and_only_the_points_that_interfere_are_ordered() {
    let plan = spa::plan(&spa::problem!(domain: shop; init: powered; goal: signed, shut)).unwrap();
    assert_eq!(
        timeline(&plan),
        ["0.0..10.0 weld()", "8.0..10.0 power_down()", "10.0..10.0 sign()"]
    );
}

#[test]
fn a_condition_of_the_end_need_not_hold_at_the_start() {
    let plan =
        spa::plan(&spa::problem!(domain: shop; init: powered, duration; goal: during)).unwrap();
    assert_eq!(timeline(&plan), ["0.0..10.0 weld()", "7.0..10.0 wait()"]);
}

#[test]
fn a_step_whose_duration_is_negative_undefined_or_vast_cannot_run() {
    for (heat, makespan) in [(2.0, Some(3.0)), (-2.0, None), (0.0, None), (1e-12, None)] {
        let problem = spa::problem!(domain: shop; init: heat = {heat};).unwrap();
        assert_eq!(problem.validate([shop::Action::Cool]).ok().map(|it| it.makespan()), makespan);
    }
}

spa::domain! {
    mod yard {
        type Dog;
        type Spot;
        pred at(dog: Dog, spot: Spot);
        action run(dog: Dog, to: Spot) { del: at(dog, _); add: at(dog, to); duration: 4; }
    }
}

#[test]
fn a_wildcard_keeps_no_other_object_waiting() {
    let problem = spa::problem! {
        domain: yard;
        objects: rex, fay: Dog, gate, tree: Spot;
        init: at(rex, gate), at(fay, gate);
        goal: at(rex, tree), at(fay, tree);
    };
    assert_eq!(spa::plan(&problem).unwrap().makespan(), 4.0);
}

#[cfg(feature = "pddl")]
#[test]
fn written_pddl_has_the_same_schedules() {
    use spa::pddl::{Source, read_plan, read_problem, write};
    let source = |text: &str| Source::new("file", text).unwrap();
    for (brooms, makespan) in [(1, 22.0), (2, 14.0)] {
        let mut problem = crate::morning();
        problem.set_number(crate::fleet::brooms(), brooms).unwrap();
        let written = write(&problem);
        let read = read_problem(&source(written.domain()), &source(written.problem())).unwrap();
        assert_eq!(spa::plan(&read).unwrap().makespan(), makespan);
        let printed = spa::plan(&problem).unwrap().to_string();
        assert_eq!(read_plan(&problem, &source(&printed)).unwrap().makespan(), makespan);
    }
}

#[test]
fn without_durations_each_step_takes_one_unit() {
    spa::domain! {
        mod tea {
            pred hot;
            pred cup;
            pred brewed;
            action boil { add: hot; }
            action fetch { add: cup; }
            action pour { pre: hot, cup; add: brewed; }
        }
    }
    assert_eq!(spa::plan(&spa::problem!(domain: tea; goal: brewed)).unwrap().makespan(), 2.0);
}
