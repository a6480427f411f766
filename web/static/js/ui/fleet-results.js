// The answers for a fleet: the way into its replay, and its staging.

import {unitsOf} from '../model/scenario.js';
import {counted} from '../model/text.js';
import {cancelReplay, openReplay} from '../service/replay.js';
import {state, watch} from '../store.js';
import {note} from './controls.js';
import {byId, html, render} from './dom.js';
import {explanation} from './problems.js';
import {headline} from './replay-chart.js';
import {savings, warnings} from './savings.js';

/** @import {FleetPlan, Scenario} from '../model/types.js' */

export function mountReplayCard() {
  watch(['scenario', 'log', 'replay', 'replayProgress', 'problems'], () => {
    const {scenario, log, replay, replayProgress: progress, problems} = state;
    const title = html('h2', {}, 'What would it save?');
    const card = byId('saving', HTMLElement);
    if (!scenario?.orders) {
      const lack = log?.clock === 'dates' ? 'This log has dates but no times of day, so it cannot be replayed. ' : '';
      const onclick = () => byId('files', HTMLInputElement).click();
      const about = note(`${lack}A log with a time and a place for each order measures the saving.`);
      return render(card, title, about, html('button', {onclick}, 'Open an order log'));
    }
    render(
      card,
      title,
      replay
        ? html('p', {class: 'headline'}, headline(replay).title)
        : note('Serve the log’s orders under Hedgeway and three simple ways to park.'),
      html(
        'button',
        {class: 'primary', id: 'run', onclick: progress === null ? openReplay : cancelReplay},
        progress === null ? (replay ? 'Watch the replay' : 'Replay the log') : 'Cancel the replay',
      ),
      progress !== null && html('progress', {value: progress, 'aria-label': 'Replay'}),
      problems.replay && html('div', {class: 'problem', role: 'alert'}, ...explanation(problems.replay)),
    );
  });
}

/**
 * @param {Scenario} scenario
 * @param {FleetPlan} plan
 */
export function staging(scenario, plan) {
  const units = unitsOf(scenario, state.map);
  const {vehicles, baselines} = plan;
  const moving = vehicles.filter(({drive_time: time}) => time > 0);
  const driving = units.time(moving.reduce((sum, {drive_time: time}) => sum + time, 0));
  const advice = `${moving.length} of ${counted(vehicles.length, 'vehicle')} should drive to a star, for ${driving} in all.`;
  return [
    html('p', {id: 'advice'}, moving.length > 0 ? advice : 'Every vehicle should stay where it is.'),
    ...savings(scenario, plan, {'Staying put': baselines.stay, 'Taking the nearest spots': baselines.nearest_spot}, units),
    baselines.stay.value !== undefined &&
      baselines.stay.expected_remaining !== undefined &&
      (baselines.stay.expected_remaining < plan.expected_remaining ||
        (Boolean(scenario.objective) && baselines.stay.value < plan.value)) &&
      note('Staying put can win where vehicles stand in places at which they may not wait.'),
    ...warnings(plan.warnings),
  ];
}
