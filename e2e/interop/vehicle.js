// The virtual AGV of vda-5050-lib, behind an MQTT broker of its own on loopback.

import {EventEmitter, on, once} from 'node:events';
import {createServer} from 'node:net';
import {Aedes} from 'aedes';
import {AgvController, MasterControlClient, Topic, VirtualAgvAdapter} from 'vda-5050-lib';

/** @import {Order, State} from 'vda-5050-lib' */
/** @import {AddressInfo} from 'node:net' */

const agv = {manufacturer: 'acme', serialNumber: 'agv-1'};

/** The query that addresses an order to this vehicle. The library speaks version 2.0. */
export const address = `format=vda5050&vda_version=2.0&manufacturer=${agv.manufacturer}`;
export const {serialNumber} = agv;

async function startBroker() {
  const broker = await Aedes.createBroker();
  const listener = createServer(broker.handle).listen(0, '127.0.0.1');
  await once(listener, 'listening');
  return {
    url: `mqtt://127.0.0.1:${/** @type {AddressInfo} */ (listener.address()).port}`,
    stop: () => new Promise((resolve) => broker.close(() => listener.close(resolve))),
  };
}

/**
 * Starts a vehicle.
 * @param {{x: number, y: number, theta: number, mapId: string}} pose
 * @param {number} timeLapse How many times as fast as ours its clock runs.
 */
export async function startVehicle(pose, timeLapse) {
  const broker = await startBroker();
  const options = {interfaceName: 'uagv', vdaVersion: /** @type {const} */ ('2.0.0'), transport: {brokerUrl: broker.url}};
  const physics = {initialPosition: {...pose, lastNodeId: ''}, vehicleSpeed: 5, tickRate: 200, timeLapse};
  const vehicle = new AgvController(agv, options, {agvAdapterType: VirtualAgvAdapter}, physics);
  const control = new MasterControlClient(options);
  const events = new EventEmitter();
  /** @type {State[]} */
  const states = [];
  await control.start();
  await control.subscribe(Topic.State, agv, (state) => events.emit('state', states.push(state)));
  await vehicle.start();

  /**
   * Waits until the latest state passes a test. Any error of the vehicle's is thrown.
   * @param {(state: State) => boolean} test
   */
  async function until(test) {
    const changes = on(events, 'state');
    for (; ; await changes.next()) {
      const state = states.at(-1);
      if (state?.errors.length) throw new Error(`the vehicle reports ${JSON.stringify(state.errors)}`);
      if (state && test(state)) return changes.return?.().then(() => state);
    }
  }

  return {
    /** Every state that it has reported. */
    states,
    /** Publishes an order, and waits until the vehicle has taken it. @param {Order} order */
    async send(order) {
      await control.publish(Topic.Order, agv, order);
      return until((state) => state.orderId === order.orderId && state.orderUpdateId === order.orderUpdateId);
    },
    /** Waits until it stands at the end of all that was released. */
    rest: () => until((state) => !state.driving && state.nodeStates.length === 0),
    async stop() {
      await vehicle.stop();
      await control.stop();
      await broker.stop();
    },
  };
}
