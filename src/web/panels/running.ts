import { h, type View } from '../dom.js';
import { STUDY_NAME } from '../draft.js';
import { button, prose } from '../fields.js';
import { cancel, state } from '../state.js';
import type { Job } from '../worker.js';

/** The button that starts a long job, which becomes the one that cancels it, with its progress and any failure. */
export function runControl(job: Job, label: string, start: (() => void) | false): View {
  const running = state.running?.job === job ? state.running : undefined;
  const { stage = 'starting', done = 0, total } = running?.progress ?? {};
  const failure = state.failure?.job === job && state.failure.message.replace(`${STUDY_NAME}: `, '');
  return h(
    'div.run',
    {},
    running ? button('Cancel', cancel) : button(label, start || cancel, { class: 'primary', disabled: !start }),
    running &&
      h(
        'div.progress',
        {},
        h('progress', { 'aria-label': label, max: total, value: total && done }),
        h('span.note', {}, total ? `${stage}: ${done} of ${total}` : `${stage}…`),
      ),
    failure && h('p.problem', { role: 'alert' }, prose(failure)),
  );
}
