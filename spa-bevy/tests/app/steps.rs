use bevy_ecs::schedule::ScheduleLabel;

use super::*;

#[test]
fn an_agent_acts_in_the_frame_after_it_is_spawned_and_loses_no_frame_between_steps() {
    let mut app = game(plugin(), [3, 1]);
    app.world_mut().spawn(Berry(7, 2));
    let agent = forager(&mut app, 0);
    assert_eq!(run(&mut app, 1), ["start walk(0, 1)"]);
    assert_eq!(run(&mut app, 6), ["start walk(1, 2)", "start eat(7, 2)"]);
    run(&mut app, 3);
    assert_eq!(
        (status(&app, agent), count::<Berry>(&mut app), count::<Walking>(&mut app)),
        (Status::Done, 0, 0)
    );
}

#[test]
fn despawning_a_target_in_mid_step_cancels_it_and_spawning_one_ends_no_plan() {
    let mut app = game(plugin(), [2, 1]);
    let (berry, agent) = (app.world_mut().spawn(Berry(7, 0)).id(), forager(&mut app, 0));
    assert_eq!(run(&mut app, 1), ["start eat(7, 0)"]);
    app.world_mut().despawn(berry);
    assert_eq!(run(&mut app, 2), ["cancel eat(7, 0)"]);
    assert_eq!(status(&app, agent), Status::NoPlan(spa::Error::Unsolvable));
    app.world_mut().spawn(Berry(8, 1));
    assert_eq!(run(&mut app, 7), ["start walk(0, 1)", "start eat(8, 1)"]);
    assert_eq!(status(&app, agent), Status::Done);
}

#[test]
fn a_cancelled_step_is_replaced_at_once_unless_it_is_held() {
    for is_held in [false, true] {
        let mut app = game(plugin(), [2, 1]);
        app.add_observer(
            move |it: On<StepCancelled<wood::Domain>>, mut steps: Query<&mut Walking>| {
                steps
                    .get_mut(it.step)
                    .into_iter()
                    .filter(|_| is_held)
                    .for_each(|mut step| step.hold());
            },
        );
        let berry = app.world_mut().spawn(Berry(7, 0)).id();
        app.world_mut().spawn(Berry(8, 1));
        forager(&mut app, 0);
        run(&mut app, 1);
        app.world_mut().despawn(berry);
        let frames = [(); 3].map(|()| run(&mut app, 1).join(", "));
        let held = ["cancel eat(7, 0)", "", "start walk(0, 1)"];
        assert_eq!(
            frames,
            if is_held { held } else { ["cancel eat(7, 0), start walk(0, 1)", "", ""] }
        );
    }
}

#[test]
fn steps_go_with_their_agent() {
    let endings: [fn(EntityWorldMut); 3] = [
        |agent| agent.despawn(),
        |mut agent| _ = agent.remove::<Forager>(),
        |mut agent| _ = agent.insert(Forager::default()),
    ];
    for end in endings {
        let mut app = game(plugin(), [2, 1]);
        app.world_mut().spawn(Berry(7, 1));
        let [leaver, stayer] = [0, 0].map(|glade| forager(&mut app, glade));
        run(&mut app, 1);
        end(app.world_mut().entity_mut(leaver));
        assert_eq!(count::<Walking>(&mut app), 1);
        assert_eq!(run(&mut app, 6), ["start eat(7, 1)"]);
        assert_eq!(status(&app, stayer), Status::Done);
    }
}

#[test]
fn despawning_a_step_fails_it() {
    let mut app = game(plugin(), [1, 1]);
    app.world_mut().spawn(Berry(7, 0));
    let agent = forager(&mut app, 0);
    run(&mut app, 1);
    let step = app.world().get::<Forager>(agent).unwrap().steps().next().unwrap();
    app.world_mut().despawn(step);
    assert_eq!(run(&mut app, 1), ["start eat(7, 0)"]);
}

#[test]
fn an_observer_may_despawn_the_agent() {
    let mut app = game(plugin(), [1, 1]);
    app.world_mut().spawn(Berry(7, 0));
    let [trapped, _] = [0, 0].map(|glade| forager(&mut app, glade));
    app.world_mut().entity_mut(trapped).observe(
        |it: On<StepStarted<wood::Domain>>, mut commands: Commands| {
            commands.entity(it.agent).despawn();
        },
    );
    assert_eq!(run(&mut app, 1).len(), 2);
    assert_eq!((count::<Forager>(&mut app), count::<Walking>(&mut app)), (1, 1));
}

#[test]
fn a_step_that_an_observer_answers_does_not_reach_the_systems() {
    let mut app = game(plugin(), [1, 1]);
    app.add_observer(|it: On<StepStarted<wood::Domain>>, mut steps: Query<&mut Walking>| {
        steps.get_mut(it.step).unwrap().finish();
    });
    app.add_systems(
        Update,
        (|steps: Query<&Walking>| assert!(steps.is_empty())).in_set(SpaSystems::Act),
    );
    app.world_mut().spawn(Berry(7, 0));
    let agent = forager(&mut app, 0);
    run(&mut app, 2);
    assert_eq!(status(&app, agent), Status::Done);
}

#[test]
fn one_entity_acts_in_two_domains_each_in_its_own_schedule() {
    #[derive(ScheduleLabel, Clone, Debug, PartialEq, Eq, Hash)]
    struct Evening;

    for (max_steps, running) in [(0, 0), (1, 1), (usize::MAX, 2)] {
        let mut app = game(plugin(), [1, 1]);
        app.add_plugins(SpaPlugin::<inn::Domain>::default().schedule(Evening));
        app.world_mut().spawn(Berry(7, 0));
        let agent = forager(&mut app, 0);
        let evening =
            spa::problem!(domain: inn; init: thirst = 10, ale = 1; goal: sung, thirst == 0);
        app.world_mut().entity_mut(agent).insert(Agent::new(evening).with_max_steps(max_steps));
        assert_eq!(run(&mut app, 1), ["start eat(7, 0)"]);
        assert_eq!(count::<RunningStep<inn::Domain>>(&mut app), 0);
        app.world_mut().run_schedule(Evening);
        assert_eq!(
            [count::<RunningStep<inn::Domain>>(&mut app), count::<Walking>(&mut app)],
            [running, 1]
        );
    }
}
