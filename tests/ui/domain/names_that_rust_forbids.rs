spa::domain! {
    pub mod world {
        type Room;
        pred in(room: Room);
        pred done(self: Room);
        action enter(room: Room) { add: in(room); }
        action _1(room: Room) { add: in(room); }
    }
}

fn main() {}
