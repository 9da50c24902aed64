use std::io::{Read, pipe};
use std::sync::Arc;

use bevy_ecs::schedule::SingleThreadedExecutor;
use spa_bevy::Inspection;

use super::*;

/// Sets off for a berry, which is then taken.
fn change_of_mind(app: &mut App) -> Entity {
    let berry = app.world_mut().spawn(Berry(7, 1)).id();
    app.world_mut().spawn(Berry(8, 2));
    let agent = forager(app, 0);
    app.world_mut().entity_mut(agent).insert(Inspection::default());
    app.update();
    app.world_mut().despawn(berry);
    app.update();
    agent
}

#[test]
fn an_inspection_shows_goal_status_plan_and_repair_until_the_agent_goes() {
    let mut app = game(plugin(), [3, 1]);
    let agent = change_of_mind(&mut app);
    let text = |app: &App| app.world().get::<Inspection>(agent).unwrap().to_string();
    assert_eq!(
        text(&app),
        "app::wood::Domain: acting\ngoals: fed()\nrunning: walk(0, 1)\nplan: walk(1, 2), eat(8, 2)"
    );
    app.world_mut().entity_mut(agent).insert(At(0)).get_mut::<Forager>().unwrap().replan();
    app.update();
    assert!(
        text(&app)
            .ends_with("last repair: kept 2, dropped 0, added 0\n    walk(1, 2)\n    eat(8, 2)"),
        "{}",
        text(&app)
    );
    assert_eq!(app.world().get::<Forager>(agent).unwrap().last_repair().unwrap().distance(), 0);
    app.world_mut().entity_mut(agent).remove::<Forager>();
    app.update();
    assert_eq!(text(&app), "");
}

#[test]
fn the_log_has_each_plan_with_its_goals() {
    let (mut reader, writer) = pipe().unwrap();
    let subscriber = tracing_subscriber::fmt()
        .with_max_level(tracing::Level::DEBUG)
        .with_writer(Arc::new(writer));
    tracing::subscriber::with_default(subscriber.finish(), || {
        let mut app = game(plugin(), [3, 1]);
        // The subscriber is this thread's alone.
        app.edit_schedule(Update, |schedule| {
            _ = schedule.set_executor(SingleThreadedExecutor::new())
        });
        change_of_mind(&mut app);
        run(&mut app, 9);
    });
    let mut log = String::new();
    reader.read_to_string(&mut log).unwrap();
    for part in [
        "goals=fed() plan=walk(0, 1), eat(7, 1)",
        "plan=walk(0, 1), walk(1, 2), eat(8, 2)",
        "answer=Finished",
        "status=done",
    ] {
        assert!(log.contains(part), "{part} is not in {log}");
    }
}

#[test]
fn an_agent_is_marked_as_changed_only_when_there_is_news() {
    let mut app = game(plugin(), [1, 1]);
    let note = |changed: Query<(), Changed<Forager>>, mut log: ResMut<Log>| {
        log.0.extend(changed.iter().map(|()| "changed".into()))
    };
    app.add_systems(Last, note).world_mut().spawn(Berry(7, 0));
    forager(&mut app, 0);
    let frames = [(); 6].map(|()| run(&mut app, 1).contains(&"changed".into()));
    assert_eq!(frames, [true, false, true, true, false, false]);
}
