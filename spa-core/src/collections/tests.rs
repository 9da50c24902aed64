use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::page::page_len;
use super::{Heap, PagedLists, PagedVec, sort_by_key};

#[test]
fn pages_behave_as_a_vector_while_they_grow_and_shrink() {
    let (mut random, mut pages, mut model) = (Rng::with_seed(1), PagedVec::default(), Vec::new());
    for round in 0..60_000 {
        if random.u32(..60_000) > round {
            pages.push([round; 5]);
            model.push([round; 5]);
        } else {
            assert_eq!(pages.pop(), model.pop());
        }
        let at = random.usize(..model.len() + 2);
        assert_eq!((pages.len(), pages.get(at)), (model.len(), model.get(at)));
        assert_eq!(pages.get_mut(at), model.get_mut(at));
    }
}

#[test]
fn a_heap_gives_its_least_item_first() {
    let (mut random, mut heap, mut model) = (Rng::with_seed(2), Heap::default(), BinaryHeap::new());
    for round in 0..60_000 {
        if random.u32(..60_000) > round {
            let item = random.u64(..9000);
            heap.push(item);
            model.push(Reverse(item));
        } else {
            assert_eq!(heap.pop(), model.pop().map(|Reverse(item)| item));
        }
    }
}

#[test]
fn strips_keep_lists_that_are_empty_or_longer_than_a_page() {
    let (mut random, mut strips, page) =
        (Rng::with_seed(3), PagedLists::default(), page_len::<u32>());
    for _ in 0..4 {
        let lengths = [0, 0, 1, 7, page / 2, page - 1, page, 3 * page];
        let list = |at| vec![at; lengths[random.usize(..lengths.len())]];
        let model: Vec<Vec<u32>> = (0..100).map(list).collect();
        strips.clear();
        model.iter().for_each(|list| strips.push(list));
        assert!(model.iter().enumerate().all(|(at, list)| strips[at] == list[..]));
        assert!(strips.bytes() >= model.iter().map(|list| 4 * list.len()).sum());
    }
}

#[test]
fn cleared_strips_count_as_new_ones_do() {
    let (mut used, mut new) = (PagedLists::default(), PagedLists::default());
    used.push(&[1]);
    used.clear();
    for strips in [&mut used, &mut new] {
        strips.push(&vec![2_u32; 2 * page_len::<u32>()]);
    }
    assert_eq!(used.bytes(), new.bytes());
}

#[test]
fn sorting_agrees_with_the_standard_stable_sort_at_every_length() {
    let mut random = Rng::with_seed(1);
    for len in (0..60).chain([1000]) {
        let mut items = Vec::from_iter((0..len).map(|at| (random.u8(..8), at)));
        let mut expected = items.clone();
        sort_by_key(&mut items, |item| item.0);
        expected.sort_by_key(|item| item.0);
        assert_eq!(items, expected);
    }
}
