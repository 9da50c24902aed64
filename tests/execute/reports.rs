//! Reports and changes that are refused.

use spa::ProblemError;
use spa::execute::ReportError;

use super::*;

#[test]
fn reports_out_of_order_are_refused_and_change_nothing() {
    let mut agent = agent([at(ann(), spot(2))]);
    let id = agent.ready()[0].id();
    assert_eq!(agent.finished(id), Err(ReportError::NotStarted));
    assert_eq!(agent.failed(id), Err(ReportError::NotStarted));
    assert!(agent.problem().holds(&at(ann(), spot(0))));
    agent.started(id).unwrap();
    assert_eq!(agent.started(id), Err(ReportError::AlreadyStarted));
    agent.finished(id).unwrap();
    perform(&mut agent, "go(ann, 1, 2)");
    for report in [Agent::started, Agent::finished, Agent::failed] {
        assert_eq!(report(&mut agent, id), Err(ReportError::Stale));
    }
    assert!(!agent.problem().holds(&at(ann(), spot(1))));
    assert_eq!(agent.status(), Status::Done);
}

#[test]
fn an_offer_is_checked_again_when_it_is_taken_up() {
    let mut agent = agent([at(ann(), spot(3))]);
    let id = agent.ready()[0].id();
    agent.observe(!path(spot(1), spot(2))).unwrap();
    assert_eq!(agent.started(id), Err(ReportError::NotReady));
    think(&mut agent);
    assert_eq!(agent.ready()[0].id(), id, "the repair kept the step");
    teleport(&mut agent, 0, 1);
    assert_eq!(agent.started(id), Err(ReportError::Stale));
}

#[test]
fn a_change_that_names_an_unknown_object_is_refused_whole() {
    let mut agent = agent([at(ann(), spot(1))]);
    let before = format!("{agent:?}");
    let half_good = |problem: &mut Problem<_>| {
        problem.clear(path(spot(0), spot(1)))?;
        problem.set(at(ann(), spot(99)))
    };
    for result in [
        agent.observe(at(ann(), spot(99))),
        agent.add_goal(at(ann(), spot(99)), 1),
        agent.bar(&yard::Action::Crush { parcel: Parcel::new("other") }),
        agent.edit(half_good),
    ] {
        assert!(matches!(result, Err(ProblemError::UnknownObject { .. })));
    }
    assert_eq!(format!("{agent:?}"), before);
    assert_eq!(run(&mut agent), ["go(ann, 0, 1)"]);
}
