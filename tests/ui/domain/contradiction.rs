spa::domain! {
    pub mod world {
        type Door;
        pred open(x: Door);
        action fine(x: Door, y: Door) { pre: open(x), !open(y); del: open(x); }
        action facts(x: Door) { pre: open(x), !open(x); del: open(x); }
        action pairs(x: Door, y: Door) { pre: x == y, y != x; del: open(x); }
        action itself(x: Door) { pre: x != x; del: open(x); }
    }
}

fn main() {}
