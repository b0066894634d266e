// For `node --import`, where a test starts a program that has timeouts.
import { holdTimers } from './threads.js';

holdTimers();
