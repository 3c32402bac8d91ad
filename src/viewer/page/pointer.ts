// A click selects. While the simulation runs, a drag that starts on a body pulls it, and any other turns the camera.
import * as THREE from 'three';
import type { Session } from './session.js';
import type { Viewport } from './viewport.js';

/** In pixels: a press that moves less is a click. */
const SLIP = 4;

export function handlePointer(viewport: Viewport, current: () => Session | undefined): void {
  const { camera, controls, element, renderer } = viewport;
  let pressed: PointerEvent | undefined;
  let plane: THREE.Plane | undefined;

  const onDown = (event: PointerEvent): void => {
    const session = current();
    pressed = event.button === 0 && event.target === renderer.domElement ? event : undefined;
    const picked = pressed && session?.state === 'playing' ? session.puppets[0].pick(viewport.rayAt(event)) : undefined;
    if (!picked || !session?.physics?.grab(picked.body, picked.point.toArray())) return;
    plane = new THREE.Plane().setFromNormalAndCoplanarPoint(
      camera.getWorldDirection(new THREE.Vector3()),
      picked.point,
    );
    controls.enabled = false;
  };
  // Before the orbit controls get it.
  element.addEventListener('pointerdown', onDown, { capture: true });

  addEventListener('pointermove', (event) => {
    const target = plane && viewport.rayAt(event).ray.intersectPlane(plane, new THREE.Vector3());
    if (target) current()?.physics?.dragTo(target.toArray());
  });

  const onUp = (event: PointerEvent): void => {
    const session = current();
    session?.physics?.dragTo();
    if (session && pressed && Math.hypot(event.clientX - pressed.clientX, event.clientY - pressed.clientY) < SLIP) {
      const picked = session.puppets[0].pick(viewport.rayAt(event));
      session.select(picked ? [picked.part] : []);
    }
    pressed = plane = undefined;
    controls.enabled = true;
  };
  for (const type of ['pointerup', 'pointercancel'] as const) addEventListener(type, onUp);
}
