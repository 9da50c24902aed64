spa::domain! {
    pub mod world {
        type Robot;
        type Room;
        pred at(robot: Robot, room: Room);
        action enter(robot: Robot, room: Room) { add: at(room, robot); }
        action leave(robot: Room, room: Room) { pre: at(robot, room); del: at(robot, room); }
    }
}

fn main() {}
