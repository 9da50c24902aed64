//! Differences, purposes and pictures, as a user sees them.

use spa::explain::{Cause, Change, Difference};
use spa::{Plan, Planner, Problem};

spa::domain! {
    mod town {
        type Place;

        pred at(place: Place);
        pred seen(place: Place);
        cost distance(from: Place, to: Place);

        action go(from: Place, to: Place) {
            pre: at(from);
            add: at(to);
            del: at(from);
            cost: distance(from, to);
        }

        action look(place: Place) {
            pre: at(place);
            add: seen(place);
        }
    }
}

use town::{Action, Place};

/// Walks through `stops`, and looks round at those that are in `sights`.
fn tour(stops: &[&str], sights: &[&str]) -> Plan<town::Domain> {
    let (mut problem, mut actions) = (Problem::new(), Vec::new());
    let stops: Vec<_> = stops.iter().map(|name| Place::named(name)).collect();
    stops.iter().try_for_each(|stop| problem.add_object(stop)).unwrap();
    problem.set(town::at(&stops[0])).unwrap();
    problem.add_goal(town::at(&stops[stops.len() - 1])).unwrap();
    for [from, to] in stops.array_windows() {
        problem.set_cost(town::distance(from, to), 1).unwrap();
        actions.push(Action::Go { from: from.clone(), to: to.clone() });
        if sights.iter().any(|name| Place::named(name) == *to) {
            problem.add_goal(town::seen(to)).unwrap();
            actions.push(Action::Look { place: to.clone() });
        }
    }
    problem.validate(actions).unwrap()
}

#[test]
fn a_difference_prints_like_a_patch() {
    let (old, new) = (tour(&["a", "b", "c", "d"], &["d"]), tour(&["a", "b", "x", "d"], &["d"]));
    let difference = Difference::between(&old, &new);
    assert_eq!(
        difference.to_string(),
        "kept 2, dropped 2, added 2
  go(a, b)
- go(b, c)
- go(c, d)
+ go(b, x)
+ go(x, d)
  look(d)"
    );
    assert_eq!(difference.distance(), 4);
}

#[test]
fn a_difference_accounts_for_every_step_of_both_plans() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut any_tour = || {
        let stops = (0..random.usize(1..9)).map(|_| ["a", "b", "c"][random.usize(..3)]);
        tour(&stops.collect::<Vec<_>>(), &["b"])
    };
    let sorted = |mut actions: Vec<Action>| {
        actions.sort_by_key(Action::to_string);
        actions
    };
    for _ in 0..200 {
        let (old, new) = (any_tour(), any_tour());
        let difference = Difference::from_actions(old.actions(), &new);
        let without = |left_out| {
            let changes = difference.changes().filter(|&(change, _)| change != left_out);
            changes.map(|(_, action)| action.clone()).collect::<Vec<_>>()
        };
        assert!(new.actions().eq(without(Change::Dropped)));
        assert_eq!(sorted(without(Change::Added)), sorted(old.actions().collect()));
        assert!(difference.added().all(|added| difference.dropped().all(|it| it != added)));
    }
}

#[test]
fn a_purpose_is_a_shortest_chain_of_links_to_a_goal() {
    let plan = tour(&["a", "b", "c", "d", "e"], &["c"]);
    let purpose = plan.why(0).unwrap();
    assert_eq!(
        purpose.to_string(),
        "step 1, go(a, b), gives at(b) to step 2
step 2, go(b, c), gives at(c) to step 3
step 3, look(c), gives seen(c), which is a goal"
    );
    assert_eq!(*purpose.goal(), town::seen(Place::new("c")).into());
    assert!(plan.why(plan.len()).is_none());
}

#[test]
fn a_step_that_serves_no_goal_has_no_purpose() {
    let plan = tour(&["a", "b"], &[]);
    let idle = Action::Look { place: Place::new("a") };
    let padded = plan.problem().validate([idle].into_iter().chain(plan.actions())).unwrap();
    assert!(padded.why(0).is_none() && padded.why(1).is_some());
}

#[test]
fn a_missing_cost_is_called_a_cost() {
    let mut problem = tour(&["a", "b"], &[]).problem().clone();
    assert_eq!(Planner::new().why_no_plan(&problem), Ok(None));
    problem.clear_cost(town::distance(Place::new("a"), Place::new("b"))).unwrap();
    let why = Planner::new().why_no_plan(&problem).unwrap().unwrap();
    assert!(why.to_string().ends_with("the cost distance(a, b) is not stated"), "{why}");
}

#[test]
fn only_the_goals_that_exclude_each_other_are_blamed() {
    let mut problem = tour(&["a", "b", "c"], &["b", "c"]).problem().clone();
    problem.add_goal(town::at(Place::new("b"))).unwrap();
    let why = Planner::new().why_no_plan(&problem).unwrap().unwrap();
    assert_eq!((why.cause(), why.missing()), (&Cause::ExclusiveGoals, None));
    assert_eq!(why.to_string(), "the goals at(b) and at(c) exclude each other");
}

#[test]
fn a_picture_labels_links_and_tells_changes_apart() {
    let (old, new) = (tour(&["a", "b", "c"], &["b"]), tour(&["a", "b", "x"], &["b"]));
    let picture = Difference::between(&old, &new).picture();
    let mermaid = picture.mermaid();
    let lines: Vec<_> = mermaid.lines().filter(|line| !line.contains("classDef")).collect();
    assert_eq!(
        lines.join("\n"),
        r#"flowchart TD
  n3["at(a)"]:::given
  n0("1: go(a, b)"):::step
  n1("2: look(b)"):::step
  n2("3: + go(b, x)"):::added
  n6("− go(b, c)"):::dropped
  n4["at(x)"]:::goal
  n5["seen(b)"]:::goal
  n0 -->|"at(b)"| n1
  n0 -->|"at(b)"| n2
  n0 -.-x|"at(b)"| n6
  n1 -.-> n2
  n1 --> n5
  n2 --> n4
  n3 --> n0"#
    );
    let dot = picture.dot();
    assert!(dot.contains(r#"n0 -> n1 [label=" at(b)"];"#), "{dot}");
    assert!(dot.lines().any(|line| line.contains("− go(b, c)") && line.contains("dashed")));
}

#[test]
fn an_ordering_that_others_imply_is_not_drawn() {
    // The last step must follow the first, whose delete it undoes, but the links say so already.
    let plan = tour(&["a", "b", "c", "a"], &[]);
    assert!(plan.orderings().any(|(earlier, later)| later > earlier + 1));
    assert!(!plan.picture().dot().contains("dotted"));
}

#[test]
fn any_name_stays_text_in_a_picture() {
    for (name, in_dot, in_mermaid) in [
        (r#"x"]; y"#, r#"x\"]; y"#, "x#34;#93;#59; y"),
        (r"\N\", r"\\N\\", "#92;N#92;"),
        ("<b>&lt;", "<b>&amp;lt;", "#60;b#62;#38;lt#59;"),
        ("a\nb\0", r"a\\nb\\u{0}", "a#92;nb#92;u#123;0#125;"),
        ("_a_b_ *c* `d`", "_a_b_ *c* `d`", "#95;a_b#95; #42;c#42; #96;d#96;"),
        ("fa:fa-car %% $$", "fa:fa-car %% $$", "fa#58;fa-car #37;#37; #36;#36;"),
        ("direction LR", "direction LR", "direction#32;LR"),
        ("ﬂ°", "ﬂ°", "ﬂ#8288;#176;"),
        ("Żółw 家", "Żółw 家", "Żółw 家"),
    ] {
        let picture = tour(&["a", name, "b"], &[]).picture();
        for (text, escaped) in [(picture.dot(), in_dot), (picture.mermaid(), in_mermaid)] {
            assert!(text.contains(&format!("\"1: go(a, {escaped})\"")), "{text}");
            assert!(text.contains(&format!("at({escaped})\"")), "{text}");
        }
    }
}

#[test]
fn a_very_long_name_is_cut_to_what_graphviz_reads() {
    let dot = tour(&["a", &"&".repeat(100_000)], &[]).picture().dot();
    assert!(dot.len() < 4000 && dot.contains("&amp;…"));
}

#[test]
fn a_missing_cost_is_given_as_an_entry_and_never_as_a_fact() {
    let mut problem = spa::problem!(domain: town; objects: a, b: Place; init: at(a); goal: seen(b));
    let why = Planner::new().why_no_plan(&problem).unwrap().unwrap();
    assert_eq!(why.missing(), Some(&town::at(Place::new("b")).into()));
    let Cause::NoCost { entry, .. } = why.cause() else { panic!("{why}") };
    problem.set_cost(entry, 4).unwrap();
    assert_eq!(spa::plan(&problem).unwrap().cost(), 5.0);
}

#[test]
fn an_action_with_nothing_to_act_on_names_the_type() {
    spa::domain! {
        mod camp {
            type Tree;
            pred wood;
            action chop(tree: Tree) { add: wood; }
        }
    }
    let why = Planner::new().why_no_plan(&spa::problem!(domain: camp; goal: wood)).unwrap();
    assert_eq!(
        why.unwrap().to_string(),
        "the goal wood() is out of reach\n  chop would give it, but no object is of type Tree"
    );
}
