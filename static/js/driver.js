import { runKiosk } from "./kiosk.js";

runKiosk("/ws/kiosk/");
