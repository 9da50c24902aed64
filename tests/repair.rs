//! Repairs as a game would ask for them.

use spa::{Budget, Planner, Problem};

spa::domain! {
    mod camp {
        type Spot;
        type Tree: Spot;
        const FIRE: Spot;
        pred at(spot: Spot);
        pred standing(tree: Tree);
        pred wood;
        pred warm;
        cost distance(from: Spot, to: Spot);

        action walk(from: Spot, to: Spot) {
            pre: at(from), from != to;
            add: at(to);
            del: at(from);
            cost: distance(from, to);
        }
        action chop(tree: Tree) { pre: at(tree), standing(tree); add: wood; del: standing(tree); }
        action light { pre: at(FIRE), wood; add: warm; del: wood; }
    }
}

/// Trees in a row, five paces apart. The one that is added last is nearest to the fire.
fn forest(trees: u32) -> Problem<camp::Domain> {
    let tree = |paces: u32| camp::Tree::new(paces);
    let paces = || (1..=trees).rev().map(|nth| 5 * nth);
    let spots = || paces().map(|at| (tree(at).into(), at)).chain([(camp::FIRE, 0)]);
    let distances = spots().flat_map(|(from, a): (camp::Spot, u32)| {
        spots().map(move |(to, b)| (camp::distance(&from, to), a.abs_diff(b)))
    });
    let problem = spa::problem! {
        domain: camp;
        objects: ..paces().map(tree);
        init: at(FIRE), ..paces().map(|at| camp::standing(tree(at)));
        cost: ..distances;
        goal: warm;
    };
    problem.unwrap()
}

#[test]
fn when_the_nearest_tree_is_gone_the_repair_goes_to_the_next() {
    for trees in [5, 80] {
        let (before, nearest) = (forest(trees), camp::Tree::new(5_u32));
        let old = spa::plan(&before).unwrap();
        let (mut removed, mut felled) = (before.clone(), before);
        removed.remove_object(&nearest).unwrap();
        felled.clear(camp::standing(&nearest)).unwrap();
        assert_eq!(old.cost(), 12.0);
        for after in [removed, felled] {
            let new = spa::adapt(&old, &after).unwrap();
            assert_eq!(new.cost(), 22.0, "{trees} trees:\n{new}");
        }
    }
}

#[test]
fn searches_can_share_one_budget() {
    let (planner, mut budget) = (Planner::new(), Budget::work(1_000_000));
    let mut small = planner.start_plan(&forest(2));
    assert!(small.run(&mut budget).is_ready());
    assert_eq!(budget, Budget::work(1_000_000 - small.statistics().work()));
    let mut budget = Budget::work(1000);
    assert!(planner.start_plan(&forest(80)).run(&mut budget).is_pending());
    assert!(budget.is_spent());
}
