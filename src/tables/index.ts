export type { Problem, Table } from './table.js';
