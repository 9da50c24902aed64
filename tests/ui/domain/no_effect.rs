spa::domain! {
    pub mod world {
        pred ready;
        action wait { pre: ready; cost: 2; }
        action idle { add: ; }
    }
}

fn main() {}
