//! What reopens a goal that has no plan, and what does not.

use spa::{Error, ProblemError};

use super::field::{Bird, Forager, amused, at, cell, far, food, meadow, roads, wall};
use super::*;

type Edit = fn(&mut Problem<meadow::Domain>) -> Result<(), ProblemError>;

/// Cell 3 lies behind a wall.
fn cut_off() -> Problem<meadow::Domain> {
    let mut problem = roads([(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0), (0, 4, 1.0)]);
    problem.set(wall(cell(2))).unwrap();
    problem.add_goal(at(cell(3))).unwrap();
    problem
}

fn stuck(problem: Problem<meadow::Domain>) -> Forager {
    let mut agent = Executor::new(problem);
    assert_eq!(think(&mut agent), Status::NoPlan(Error::Unsolvable));
    agent
}

#[test]
fn an_edit_that_cannot_help_leaves_no_plan_standing() {
    let edits: [Edit; 10] = [
        |_| Ok(()),
        |problem| problem.set_cost(far(cell(0), cell(1)), 7),
        |problem| problem.clear_cost(far(cell(0), cell(4))),
        |problem| problem.set(wall(cell(1))),
        |problem| problem.set(food(cell(1))),
        |problem| problem.add_object(cell(9)),
        |problem| problem.add_object(Bird::new("wren")),
        |problem| problem.remove_object(cell(4)),
        |problem| problem.set_enabled(meadow::actions::WALK, false),
        |problem| {
            *problem = roads([(0, 4, 2.0), (2, 3, 2.0), (1, 2, 2.0), (0, 1, 2.0)]);
            problem.set(wall(cell(2)))?;
            problem.add_goal(at(cell(3)))
        },
    ];
    for (number, edit) in edits.into_iter().enumerate() {
        let mut agent = stuck(cut_off());
        agent.edit(edit).unwrap();
        assert_eq!(agent.status(), Status::NoPlan(Error::Unsolvable), "edit {number}");
    }
}

#[test]
fn a_change_that_is_taken_back_leaves_no_plan_standing() {
    let mut agent = stuck(cut_off());
    agent.observe(wall(cell(1))).unwrap();
    think(&mut agent);
    agent.observe(!wall(cell(1))).unwrap();
    agent.observe(!wall(cell(2))).unwrap();
    agent.observe(wall(cell(2))).unwrap();
    agent.remove_goal(at(cell(3))).unwrap();
    agent.add_goal(at(cell(3)), 0).unwrap();
    let meal = meadow::Action::Eat { cell: cell(0) };
    agent.bar(&meal).unwrap();
    agent.unbar(&meal).unwrap();
    assert_eq!((think(&mut agent), agent.searches()), (Status::NoPlan(Error::Unsolvable), 1));
}

#[test]
fn an_edit_that_opens_a_way_is_found() {
    let edits: [Edit; 3] = [
        |problem| problem.clear(wall(cell(2))),
        |problem| problem.set_cost(far(cell(4), cell(3)), 9),
        |problem| {
            // The new cell takes the id of the old one, and the same rows of the cost table.
            problem.remove_object(cell(2))?;
            problem.add_object(cell(9))?;
            problem.set_cost(far(cell(1), cell(9)), 1)?;
            problem.set_cost(far(cell(9), cell(3)), 1)
        },
    ];
    for (number, edit) in edits.into_iter().enumerate() {
        let mut agent = stuck(cut_off());
        agent.edit(edit).unwrap();
        assert_eq!(think(&mut agent), Status::Acting, "edit {number}");
    }
}

#[test]
fn a_bare_object_or_a_switch_helps_an_action_that_wants_nothing_else() {
    let mut problem = roads([(0, 1, 1.0)]);
    problem.add_goal(amused()).unwrap();
    let mut agent = stuck(problem);
    agent.edit(|problem| problem.add_object(Bird::new("wren"))).unwrap();
    assert_eq!(think(&mut agent), Status::Acting);
    agent.edit(|problem| problem.set_enabled(meadow::actions::WATCH, false)).unwrap();
    assert_eq!(think(&mut agent), Status::NoPlan(Error::Unsolvable));
    agent.edit(|problem| problem.set_enabled(meadow::actions::WATCH, true)).unwrap();
    assert_eq!(run(&mut agent), ["watch(wren)"]);
}
