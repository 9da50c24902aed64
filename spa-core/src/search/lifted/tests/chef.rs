//! Section 7: one test for each of CHEF's repairs, and the structure that defeats them.

use super::super::depth_first::Round;
use super::*;
use crate::plan::{Flaw, Need, StepId};
use crate::refine::Fix;
use crate::retract::Repair;
use crate::testing::{calls, problem, simulate};

/// Builds a flawed plan by refinement. Each move reads `CONDITION < HOW`: the start of a flaw's text,
/// and `init`, `new ACTION`, `ACTION` for a step that is there, `promote` or `demote`.
fn build(search: &mut Adaptation<'_>, moves: &[&str]) {
    let cursor = &mut search.cursor;
    for (text, how) in moves.iter().map(|line| line.split_once(" < ").unwrap()) {
        let flaw = find_flaw(cursor, text);
        let fix = cursor.fixes(flaw).into_iter().find(|fix| {
            how == match fix {
                Fix::NewStep(_, action, _) => {
                    format!("new {}", cursor.problem.schema().action(*action).name)
                }
                Fix::Reuse(_, source) => source
                    .step()
                    .map_or("init", |s| &cursor.problem.schema().action(cursor.step(s).action).name)
                    .into(),
                Fix::Protect(_, protection) => format!("{protection:?}").to_lowercase(),
            }
        });
        assert!(cursor.refine(fix.expect(how)));
    }
    cursor.mark_fitted();
}

fn find_flaw(cursor: &mut crate::plan::Cursor<'_>, text: &str) -> Flaw {
    cursor.find_threats();
    let view = control::PartialPlan::new(cursor);
    let flaw = cursor.flaws().find(|&flaw| view.flaw(flaw).to_string().contains(text));
    flaw.unwrap_or_else(|| panic!("no flaw `{text}` in {view:?}"))
}

/// The solutions that one repair makes of a flaw. They may take links and protections, but no step.
fn repaired(world: &Instance, moves: &[&str], flaw: &str, repair: Repair) -> Vec<Vec<Call>> {
    let settings = Settings::default();
    finish(async |meter| {
        let mut search = fitted((world, &[]), Threats::Harmful, &settings, meter).await;
        build(&mut search, moves);
        let (flaw, mut solutions) = (find_flaw(&mut search.cursor, flaw), Vec::new());
        let mut plans = search.cursor.repair(repair, flaw).await;
        while let Some(plan) = plans.pop() {
            solutions.extend(search.visit(plan, Direction::Down).await);
            if let Some(flaw @ Flaw::Threat(_)) = search.select_flaw().await {
                plans.extend(search.cursor.correct_flaw(flaw, |_| true).await);
            }
        }
        assert!(solutions.iter().all(|steps| simulate(world, steps).is_some()));
        solutions
    })
}

#[test]
fn recover_adds_a_step_that_removes_the_side_effect() {
    let world = problem(&["fry: -> fried !clean", "wipe: -> clean"], "", "clean", "fried clean");
    let moves = ["clean < init", "fried < new fry"];
    assert_eq!(repaired(&world, &moves, "threatens", Repair::Recover), [calls(&world, "fry wipe")]);
}

#[test]
fn alter_feature_adds_a_step_that_changes_the_trait() {
    let actions = ["boil(x): -> cooked(x) !cold(x)", "chill(x): -> cold(x)"];
    let world = problem(&actions, "egg", "cold(egg)", "cooked(egg) cold(egg)");
    let moves = ["cold < init", "cooked < new boil"];
    let solutions = repaired(&world, &moves, "threatens", Repair::Recover);
    assert_eq!(solutions, [calls(&world, "boil(egg) chill(egg)")]);
}

#[test]
fn remove_feature_adds_a_step_that_deletes_the_trait() {
    let actions = ["wash(x): -> clean(x) wet(x)", "dry(x): -> !wet(x)"];
    let world = problem(&actions, "leek", "", "clean(leek) !wet(leek)");
    let moves = ["wet < init", "clean < new wash"];
    let solutions = repaired(&world, &moves, "threatens", Repair::Recover);
    assert_eq!(solutions, [calls(&world, "wash(leek) dry(leek)")]);
}

#[test]
fn split_and_reform_gives_one_of_two_purposes_to_a_new_step() {
    let world = problem(&["work: -> coin", "buy: coin -> bread !coin"], "", "", "coin bread");
    let moves = ["coin < new work", "bread < new buy", "open coin < work"];
    let solutions = repaired(&world, &moves, "threatens", Repair::SplitAndReform);
    assert_eq!(solutions, [calls(&world, "work buy work")]);
}

#[test]
fn alter_plan_side_effect_replaces_the_threat_and_replays_what_supported_it() {
    let actions = [
        "fry: hot -> cooked !crisp",
        "bake: hot -> cooked",
        "heat: fire -> hot",
        "light: match -> fire",
    ];
    let world = problem(&actions, "", "crisp match", "cooked crisp");
    let moves =
        ["crisp < init", "cooked < new fry", "hot < new heat", "fire < new light", "match < init"];
    let solutions = repaired(&world, &moves, "threatens", Repair::AlterPlanSideEffect);
    assert_eq!(solutions, [calls(&world, "light heat bake")]);
}

#[test]
fn alter_plan_precondition_replaces_the_consumer_and_replays_its_other_links() {
    let actions = ["mix: power eggs -> foam", "whisk: eggs -> foam", "crack: -> eggs"];
    let world = problem(&actions, "", "", "foam");
    let moves = ["foam < new mix", "eggs < new crack"];
    let solutions = repaired(&world, &moves, "open power", Repair::AlterPlanPrecondition);
    assert_eq!(solutions, [calls(&world, "crack whisk")]);
}

#[test]
fn alter_item_uses_another_object() {
    let init = "knife(blunt) knife(keen) sharp(keen)";
    let world = problem(&["cut(k): knife(k) sharp(k) -> sliced"], "blunt keen", init, "sliced");
    let (old, settings) = (calls(&world, "cut(blunt)"), Settings::default());
    let steps = finish(async |meter| {
        let mut search = fitted((&world, &old), Threats::Harmful, &settings, meter).await;
        let flaw = Flaw::Open(Need { step: StepId(1), index: 1 });
        let plans = search.cursor.repair(Repair::AlterItem, flaw).await;
        assert_eq!(plans.len(), 1);
        search.visit(plans[0].clone(), Direction::Down).await
    });
    assert_eq!(steps, Some(calls(&world, "cut(keen)")));
}

const LAMP: [&str; 3] = ["light: -> lit", "read: lit -> wise", "sleep: -> rested !lit"];
const READ_AND_SLEEP: [&str; 3] = ["wise < new read", "lit < new light", "rested < new sleep"];

#[test]
fn alter_placement_after_promotes_the_threat() {
    let world = problem(&LAMP, "", "", "wise rested");
    let solutions = repaired(&world, &READ_AND_SLEEP, "threatens", Repair::AlterPlacementAfter);
    assert_eq!(solutions, [calls(&world, "light read sleep")]);
}

#[test]
fn alter_placement_before_demotes_the_threat() {
    let world = problem(&LAMP, "", "", "wise rested");
    let solutions = repaired(&world, &READ_AND_SLEEP, "threatens", Repair::AlterPlacementBefore);
    assert_eq!(solutions, [calls(&world, "sleep light read")]);
}

#[test]
fn reorder_reverses_the_ordering_that_holds_the_threat_in_place() {
    let world = problem(&LAMP, "", "", "wise rested lit");
    let moves = [
        "wise < new read",
        "lit() for 1 < new light",
        "rested < new sleep",
        "threatens < promote",
        "open lit < light",
    ];
    let solutions = repaired(&world, &moves, "threatens", Repair::Reorder);
    assert_eq!(solutions, [calls(&world, "sleep light read")]);
}

/// Figure 4. `t` undoes `p` between `a` and `b`, and `u` uses that, so it is no side effect. Nothing
/// can restore `p` or stand in for `b`. The cure is to replace both `t` and `u`.
#[test]
fn the_structure_of_figure_4_defeats_the_repairs_but_not_the_full_search() {
    let actions = [
        "a: fresh -> p begun !fresh",
        "t: begun -> half !p",
        "b: p half -> done",
        "u: !p done -> goal",
        "t2: begun -> half",
        "u2: done -> goal",
    ];
    let (world, settings) = (problem(&actions, "", "fresh", "goal"), Settings::default());
    let moves = [
        "goal < new u",
        "done < new b",
        "half < new t",
        "begun < new a",
        "fresh < init",
        "!p < t",
        "open p < a",
    ];
    finish(async |meter| {
        let mut search = fitted((&world, &[]), Threats::Harmful, &settings, meter).await;
        build(&mut search, &moves);
        let figure = search.cursor.plan();
        assert!(matches!(search.round(&[Direction::Down], usize::MAX).await, Round::Exhausted));
        search.cursor.seek(&figure);
        assert_eq!(search.depth_first().await, Some(calls(&world, "a t2 b u2")));
    });
}
