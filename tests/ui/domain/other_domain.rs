include!("../town.rs");

spa::domain! {
    pub mod world {
        pred fed;
        action eat { pre: kitchen::hot(); add: fed; }
        action drink { pre: hot; add: fed; }
    }
}

fn main() {}
