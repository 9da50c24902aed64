//! Strongly connected components (Tarjan 1972), without recursion.

/// The components of a graph, each after all that it has edges to.
pub(crate) fn components<'a>(count: usize, edges: impl Fn(usize) -> &'a [u32]) -> Vec<Vec<u32>> {
    const DONE: u32 = u32::MAX;
    // For each node that has been met: the least position on `open` that it is known to lead to.
    let (mut low, mut found) = (vec![None; count], Vec::new());
    let (mut open, mut path) = (Vec::<u32>::new(), Vec::<(usize, usize, usize)>::new());
    for root in 0..count {
        let mut next = low[root].is_none().then_some(root);
        loop {
            if let Some(node) = next.take() {
                low[node] = Some(open.len() as u32);
                path.push((node, open.len(), 0));
                open.push(node as u32);
            }
            let Some((node, position, edge)) = path.last_mut() else { break };
            match edges(*node).get(*edge).map(|&other| other as usize) {
                Some(other) if low[other].is_none() => next = Some(other),
                Some(other) => (low[*node], *edge) = (low[*node].min(low[other]), *edge + 1),
                None => {
                    if low[*node] == Some(*position as u32) {
                        let members = open.split_off(*position);
                        members.iter().for_each(|&member| low[member as usize] = Some(DONE));
                        found.push(members);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    #[test]
    fn cycles_are_gathered_and_come_after_what_they_lead_to() {
        let edges: [&[u32]; 6] = [&[1], &[2, 4], &[1, 3], &[], &[4], &[0, 3]];
        let found = super::components(edges.len(), |node| edges[node]);
        assert_eq!(found, [&[3][..], &[4], &[1, 2], &[0], &[5]]);
    }
}
