// The canvas, its camera and its light.
import * as THREE from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';
import { RoomEnvironment } from 'three/addons/environments/RoomEnvironment.js';
import { el, isTyping } from './dom.js';

/** Right, up the world and forward. */
const MOVES: Partial<Record<string, [number, number, number]>> = {
  KeyW: [0, 0, 1],
  KeyS: [0, 0, -1],
  KeyA: [-1, 0, 0],
  KeyD: [1, 0, 0],
  KeyQ: [0, -1, 0],
  KeyE: [0, 1, 0],
};
const CORNER = new THREE.Vector3(1, -0.85, 0.55).normalize();
const TO_SUN = new THREE.Vector3(0.35, -0.6, 1).normalize();
const UP = new THREE.Vector3(0, 0, 1);

export class Viewport {
  readonly element = el('main');
  readonly scene = new THREE.Scene();
  readonly camera = new THREE.PerspectiveCamera(35);
  readonly renderer = new THREE.WebGLRenderer({ antialias: true });
  readonly controls: OrbitControls;
  private readonly sun = new THREE.DirectionalLight(0xffffff, 1.7);
  private readonly floor = new THREE.Group();
  private readonly held = new Set<string>();
  private size = 1;
  private isDirty = true;

  constructor() {
    const { scene, camera, renderer, sun } = this;
    renderer.shadowMap.enabled = true;
    renderer.toneMapping = THREE.NeutralToneMapping;
    scene.background = new THREE.Color(0x4a5160);
    scene.environment = new THREE.PMREMGenerator(renderer).fromScene(new RoomEnvironment(), 0.04, 0.1, 100, {
      size: 64,
    }).texture;
    scene.environmentRotation.x = Math.PI / 2;
    scene.environmentIntensity = 0.6;
    sun.castShadow = true;
    sun.shadow.mapSize.setScalar(2048);
    sun.shadow.radius = 3;
    scene.add(sun, sun.target, this.floor);
    camera.up.copy(UP);
    this.controls = new OrbitControls(camera, renderer.domElement);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener('change', () => this.invalidate());

    this.element.append(renderer.domElement);
    new ResizeObserver(() => this.fit()).observe(this.element);
    addEventListener('keydown', (event) => {
      if (!isTyping(event) && !event.ctrlKey && !event.metaKey && MOVES[event.code]) this.held.add(event.code);
    });
    addEventListener('keyup', ({ code }) => this.held.delete(code));
    addEventListener('blur', () => this.held.clear());
  }

  invalidate(): void {
    this.isDirty = true;
  }

  private fit(): void {
    const { clientWidth: width, clientHeight: height } = this.element;
    this.renderer.setPixelRatio(Math.min(devicePixelRatio, 2));
    this.renderer.setSize(width, height, false);
    this.camera.aspect = width / Math.max(height, 1);
    this.invalidate();
  }

  frame(box: THREE.Box3): void {
    this.fit();
    const { center, radius } = box.getBoundingSphere(new THREE.Sphere());
    const half = Math.atan(Math.tan((this.camera.fov * Math.PI) / 360) * Math.min(this.camera.aspect, 1));
    this.controls.target.copy(center);
    this.camera.position.copy(center).addScaledVector(CORNER, Math.max(radius, 0.05 * this.size) / Math.sin(half));
    this.controls.update();
  }

  /** Fits the light to a subject, and puts a grid under it unless it has a floor of its own. */
  surround(box: THREE.Box3, hasFloor: boolean): void {
    const { center, radius } = box.getBoundingSphere(new THREE.Sphere());
    const { sun, floor } = this;
    const reach = 2.5 * (this.size = radius || 0.5);
    sun.target.position.copy(center);
    sun.position.copy(center).addScaledVector(TO_SUN, 2 * reach);
    Object.assign(sun.shadow.camera, {
      left: -reach,
      right: reach,
      top: reach,
      bottom: -reach,
      near: 0,
      far: 5 * reach,
    });
    sun.shadow.camera.updateProjectionMatrix();
    sun.shadow.normalBias = reach / 400;

    const cell = 10 ** Math.round(Math.log10(this.size / 3));
    const cells = 2 * Math.ceil((2 * reach) / cell);
    const grid = new THREE.GridHelper(cells * cell, cells, 0x78819a, 0x58607a).rotateX(Math.PI / 2);
    const shadow = new THREE.Mesh(
      new THREE.PlaneGeometry(4 * reach, 4 * reach),
      new THREE.ShadowMaterial({ opacity: 0.3, depthWrite: false }),
    );
    shadow.receiveShadow = true;
    floor.clear().add(grid, shadow);
    floor.position.set(cell * Math.round(center.x / cell), cell * Math.round(center.y / cell), 0);
    floor.visible = !hasFloor;
    this.setFloor(box.min.z);
  }

  setFloor(height: number): void {
    this.floor.position.z = height - this.size / 2000;
    this.invalidate();
  }

  rayAt({ clientX, clientY }: MouseEvent): THREE.Raycaster {
    const { left, top, width, height } = this.renderer.domElement.getBoundingClientRect();
    const caster = new THREE.Raycaster();
    caster.setFromCamera(
      new THREE.Vector2((2 * (clientX - left)) / width - 1, 1 - (2 * (clientY - top)) / height),
      this.camera,
    );
    return caster;
  }

  private walk(seconds: number): void {
    const { camera, controls } = this;
    const forward = camera.getWorldDirection(new THREE.Vector3());
    const axes = [new THREE.Vector3().setFromMatrixColumn(camera.matrix, 0), UP, forward];
    const stride = seconds * Math.max(this.size, controls.getDistance() / 2);
    for (const key of this.held) {
      MOVES[key]?.forEach((amount, axis) => {
        for (const point of [camera.position, controls.target]) point.addScaledVector(axes[axis], amount * stride);
      });
    }
    controls.update();
    this.invalidate();
  }

  /** Draws only if something has changed, and tells whether it has. */
  draw(seconds: number): boolean {
    if (this.held.size > 0) this.walk(seconds);
    if (!this.isDirty) return false;
    const { camera } = this;
    const distance = Math.max(this.controls.getDistance(), this.size / 100);
    [camera.near, camera.far] = [distance / 100, 100 * Math.max(distance, this.size)];
    camera.updateProjectionMatrix();
    this.renderer.render(this.scene, camera);
    this.isDirty = false;
    return true;
  }

  saveScreenshot(name: string): void {
    // The browser clears the canvas once it has shown it.
    this.invalidate();
    this.draw(0);
    el('a', { href: this.renderer.domElement.toDataURL(), download: `${name}.png` }).click();
  }
}
