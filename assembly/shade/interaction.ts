import { Interaction } from "../bvh/interaction";
import { Packet } from "./batch";

/** Sets `out` to one of a packet's surface points, so that rays can be spawned from it. @inline */
export function interactionAt(packet: Packet, lane: i32, out: Interaction): void {
  out.set(packet.triangleLanes[lane], packet.P.lane(lane), packet.b1Lanes[lane], packet.b2Lanes[lane]);
}
