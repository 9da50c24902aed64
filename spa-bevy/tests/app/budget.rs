use std::process::Command;
use std::time::Duration;

use bevy_tasks::{ComputeTaskPool, TaskPoolBuilder};
use spa::Budget;
use spa_bevy::FrameBudget;

use super::*;

spa::domain! {
    mod counting {
        num total;
        pred waved;
        action up { set: total += 2; }
        action down { set: total -= 4; }
        action wave { add: waved; }
    }
}

#[test]
fn endless_searches_do_not_starve_an_easy_one() {
    for lanes in [1, 8] {
        let mut app = App::new();
        app.add_plugins(
            SpaPlugin::<counting::Domain>::default().budget(Budget::work(500_000)).lanes(lanes),
        );
        let mut spawn = |goal| app.world_mut().spawn(Agent::default().with_goal(goal, 0)).id();
        let hopeless = [(); 8].map(|()| spawn(counting::total().equals(1)));
        let easy = spawn(counting::waved());
        let is_planning = |app: &App, it| {
            *app.world().get::<Agent<counting::Domain>>(it).unwrap().status() == Status::Planning
        };
        // Eight turns of 250,000 units come before it.
        for _ in 0..5 {
            app.update();
            assert_eq!(app.world().resource::<FrameBudget<counting::Domain>>().used(), 500_000);
        }
        assert!(!is_planning(&app, easy) && hopeless.into_iter().all(|it| is_planning(&app, it)));
    }
}

#[test]
fn any_kind_of_budget_gets_a_plan_and_an_empty_one_waits() {
    for budget in [
        Budget::work(3),
        Budget::time(Duration::from_millis(1)),
        Budget::time(Duration::MAX),
        Budget::UNLIMITED,
    ] {
        let mut app = game(plugin().budget(Budget::work(0)), [2, 1]);
        app.world_mut().spawn(Berry(7, 1));
        forager(&mut app, 0);
        assert_eq!(run(&mut app, 3), [""; 0]);
        app.world_mut().resource_mut::<FrameBudget<wood::Domain>>().set(budget);
        assert_eq!((0..20_000).find_map(|_| run(&mut app, 1).pop()).unwrap(), "start walk(0, 1)");
    }
}

/// Prints each frame of a crowded game, with agents and berries that come and go.
fn play(threads: usize) {
    let pool = ComputeTaskPool::get_or_init(|| TaskPoolBuilder::new().num_threads(threads).build());
    assert_eq!(pool.thread_num(), threads);
    let (mut random, mut app) =
        (fastrand::Rng::with_seed(1), game(plugin().budget(Budget::work(900_000)), [12, 12]));
    let mut agents = Vec::from_iter((0..60).map(|_| forager(&mut app, random.u32(..144))));
    for frame in 0..120 {
        app.world_mut().spawn_batch((frame % 4 == 0).then(|| Berry(frame, random.u32(..144))));
        app.world_mut().despawn(agents.swap_remove(random.usize(..60)));
        agents.push(forager(&mut app, random.u32(..144)));
        let events = run(&mut app, 1);
        println!(
            "frame {frame}: {} {events:?}",
            app.world().resource::<FrameBudget<wood::Domain>>().used()
        );
    }
}

/// A process has one task pool, so the test runs itself again for each size.
#[test]
fn the_course_of_a_game_does_not_depend_on_the_threads() {
    if let Ok(threads) = std::env::var("SPA_TEST_THREADS") {
        return play(threads.parse().unwrap());
    }
    let [one, two, seven] = ["1", "2", "7"].map(|threads| {
        let mut child = Command::new(std::env::current_exe().unwrap());
        child
            .args(["--nocapture", "does_not_depend_on_the_threads"])
            .env("SPA_TEST_THREADS", threads);
        let output = child.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let text = String::from_utf8(output.stdout).unwrap();
        Vec::from_iter(
            text.lines().filter_map(|line| Some(line[line.find("frame ")?..].to_owned())),
        )
    });
    let frames_with = |text| one.iter().filter(|frame| frame.contains(text)).count();
    assert!(
        frames_with(": 900000 ") > 10 && frames_with("start") > 100 && frames_with("cancel") > 0,
        "{one:#?}"
    );
    assert_eq!([&one; 2], [&two, &seven]);
}
