import { departure } from "../bvh/ray-origin";
import { Packet } from "./batch";

/** Sets `departure` for the rays that leave one located point. @inline */
export function spawnRay(packet: Packet, lane: i32): void {
  departure.set(packet.triangleLanes[lane], packet.P.lane(lane), packet.b1Lanes[lane], packet.b2Lanes[lane]);
}
