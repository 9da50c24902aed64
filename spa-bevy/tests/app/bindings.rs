use spa_bevy::SharedFacts;

use super::*;

fn shared(app: &App) -> spa::Problem<wood::Domain> {
    app.world().resource::<SharedFacts<wood::Domain>>().problem()
}

#[test]
fn the_component_has_the_last_word_on_where_a_step_has_led() {
    let mut app = game(plugin(), [4, 1]);
    let blow_away = |mut places: Query<&mut At>| {
        places.iter_mut().filter(|at| at.0 == 1).for_each(|mut at| at.0 = 3)
    };
    app.add_systems(Update, blow_away.in_set(SpaSystems::Sense));
    app.world_mut().spawn(Berry(7, 2));
    let agent = forager(&mut app, 0);
    assert_eq!(run(&mut app, 4), ["start walk(0, 1)", "start walk(3, 2)"]);
    let facts = app.world().get::<Forager>(agent).unwrap().problem().facts();
    assert_eq!(
        Vec::from_iter(facts.filter(|it| it.name() == "at")),
        [wood::at(wood::Glade::new(3_u32))]
    );
}

#[test]
fn numbers_that_change_during_a_step_are_not_changed_again_at_its_end() {
    #[derive(Component)]
    struct Thirst(u32);
    #[derive(Component)]
    struct Barrel(u32);

    let mut app = game(plugin(), [1, 1]);
    app.add_plugins(
        SpaPlugin::<inn::Domain>::default()
            .own_number(|_, it: &Thirst| (inn::thirst(), it.0))
            .shared_number(|_, it: &Barrel| (inn::ale(), it.0)),
    );
    let barrel = app.world_mut().spawn(Barrel(5)).id();
    let guest = app
        .world_mut()
        .spawn((Thirst(50), Agent::default().with_goal(inn::thirst().at_most(30), 0)))
        .id();
    app.update();
    app.world_mut().entity_mut(guest).insert(Thirst(40));
    app.world_mut().entity_mut(barrel).insert(Barrel(4));
    app.update();
    let step = app.world().get::<Agent<inn::Domain>>(guest).unwrap().steps().next().unwrap();
    app.world_mut().get_mut::<RunningStep<inn::Domain>>(step).unwrap().finish();
    app.update();
    let agent = app.world().get::<Agent<inn::Domain>>(guest).unwrap();
    assert_eq!(
        [inn::thirst(), inn::ale()].map(|it| agent.problem().number(it)),
        [Some(40.0), Some(4.0)]
    );
    assert_eq!(agent.steps().len(), 1);
}

#[test]
fn a_fact_and_an_object_last_as_long_as_any_entity_gives_them() {
    let mut app = game(plugin(), [1, 1]);
    let (berry, glade) = (wood::Berry::new(7_u32), wood::Glade::new(0_u32));
    let twins = [(); 2].map(|()| app.world_mut().spawn(Berry(7, 0)).id());
    app.update();
    for (twin, is_left) in twins.into_iter().zip([true, false]) {
        app.world_mut().entity_mut(twin).remove::<Berry>();
        let world = shared(&app);
        assert_eq!(
            [world.contains(&berry), world.holds(&wood::grows(&berry, &glade))],
            [is_left; 2]
        );
    }
}

#[test]
fn inserting_a_component_again_keeps_the_object_and_its_steps() {
    let mut app = game(plugin(), [1, 1]);
    let berry = app.world_mut().spawn(Berry(7, 0)).id();
    forager(&mut app, 0);
    run(&mut app, 1);
    app.world_mut().entity_mut(berry).insert(Berry(7, 0));
    assert_eq!(run(&mut app, 1), [""; 0]);
}

#[test]
fn a_fact_about_an_unknown_object_is_refused_once_and_holds_when_the_object_comes() {
    let mut app = game(plugin(), [1, 1]);
    app.world_mut().spawn(Berry(7, 5));
    forager(&mut app, 5);
    assert_eq!(run(&mut app, 3), ["unknown object"; 2]);
    app.world_mut().spawn(Glade(5, vec![]));
    assert_eq!(run(&mut app, 1), ["start eat(7, 5)"]);
}

#[test]
fn entities_that_are_older_than_the_plugin_count() {
    let mut app = App::new();
    app.world_mut().spawn((Glade(0, vec![]), Berry(7, 0)));
    let agent = forager(&mut app, 0);
    app.add_plugins(plugin()).update();
    assert_eq!(status(&app, agent), Status::Acting);
}

/// The world that the bindings leave is the one that the components describe, after any changes.
#[test]
fn shared_facts_follow_the_components() {
    for seed in 0..20 {
        let (mut random, mut app, mut entities) =
            (fastrand::Rng::with_seed(seed), game(plugin(), [0, 0]), Vec::new());
        for _ in 0..60 {
            let (world, mut id) = (app.world_mut(), || random.u32(..4));
            let (glade, berry) = (Glade(id(), vec![id(), id()]), Berry(id(), id()));
            entities.push(world.spawn_empty().id());
            let Ok(mut entity) = world.get_entity_mut(*random.choice(&entities).unwrap()) else {
                continue;
            };
            match random.u32(..6) {
                0 | 1 => _ = entity.insert(glade),
                2 => _ = entity.insert(berry),
                3 => _ = entity.remove::<Glade>(),
                4 => entity.get_mut::<Berry>().into_iter().for_each(|mut it| it.1 = berry.1),
                _ => entity.despawn(),
            }
            if random.bool() {
                continue;
            }
            app.update();
            let world = app.world_mut();
            let glades =
                Vec::from_iter(world.query::<&Glade>().iter(world).map(|it| (it.0, it.1.clone())));
            let exists = |id: u32| glades.iter().any(|it| it.0 == id);
            let berries = Vec::from_iter(world.query::<&Berry>().iter(world).cloned());
            let grows = berries
                .iter()
                .filter(|it| exists(it.1))
                .map(|it| format!("grows({}, {})", it.0, it.1));
            let trails =
                glades.iter().flat_map(|(from, all)| all.iter().map(move |&to| (from, to)));
            let trails =
                trails.filter(|it| exists(it.1)).map(|(from, to)| format!("trail({from}, {to})"));
            let known = std::collections::BTreeSet::from_iter(
                shared(&app).facts().map(|it| it.to_string()),
            );
            assert_eq!(known, grows.chain(trails).collect(), "seed {seed}");
        }
    }
}
