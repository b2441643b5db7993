import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

const FIELD_OF_VIEW = 24;
/** The share of the picture's half width and half height that the landmarks may reach. */
const FILL = { across: 0.87, up: 0.96 };

/** How the camera starts: which way is up, the direction that it looks from, and what it frames. */
export interface Framing {
  up: THREE.Vector3;
  from: THREE.Vector3;
  landmarks: THREE.Vector3[];
}

/** How far back from its target the camera must stand for the landmarks to be in the picture. */
function distanceToFit(
  camera: THREE.PerspectiveCamera,
  target: THREE.Vector3,
  landmarks: THREE.Vector3[],
): number {
  const toCamera = camera.quaternion.clone().invert();
  const slope = Math.tan(THREE.MathUtils.degToRad(FIELD_OF_VIEW / 2));
  const distances = landmarks.map((landmark) => {
    const { x, y, z } = landmark.clone().sub(target).applyQuaternion(toCamera);
    return z + Math.max(Math.abs(x) / camera.aspect / FILL.across, Math.abs(y) / FILL.up) / slope;
  });
  return Math.max(...distances);
}

/**
 * Shows a scene on a canvas, for the user to turn and zoom. It draws only when
 * something changes; call the function that it returns after changing the scene.
 */
export function view(
  canvas: HTMLCanvasElement,
  scene: THREE.Scene,
  { up, from, landmarks }: Framing,
): () => void {
  const renderer = new THREE.WebGLRenderer({
    canvas,
    antialias: true,
    preserveDrawingBuffer: true,
  });
  renderer.setClearColor(0xffffff);
  renderer.setPixelRatio(Math.max(2, devicePixelRatio));

  const camera = new THREE.PerspectiveCamera(FIELD_OF_VIEW, 1, 0.1, 50);
  camera.up.copy(up);

  // The lights follow the camera and sum to about one, so that colours stay near the bar's.
  const lamp = new THREE.DirectionalLight(0xffffff, 0.66 * Math.PI);
  lamp.position.set(-0.45, 0.6, 1);
  camera.add(lamp, lamp.target);
  scene.add(camera, new THREE.AmbientLight(0xffffff, 0.42 * Math.PI));

  let pending = false;
  const render = (): void => {
    if (pending) return;
    pending = true;
    requestAnimationFrame(() => {
      pending = false;
      renderer.render(scene, camera);
    });
  };
  const controls = new OrbitControls(camera, canvas);
  new THREE.Box3().setFromPoints(landmarks).getCenter(controls.target);
  camera.position.copy(controls.target).add(from);
  controls.update();
  controls.addEventListener("change", render);
  new ResizeObserver(() => {
    // A hidden canvas has no aspect, and would leave the camera at NaN for good.
    if (canvas.clientWidth === 0 || canvas.clientHeight === 0) return;
    renderer.setSize(canvas.clientWidth, canvas.clientHeight, false);
    camera.aspect = canvas.clientWidth / canvas.clientHeight;
    camera.updateProjectionMatrix();
    camera.position
      .sub(controls.target)
      .setLength(distanceToFit(camera, controls.target, landmarks))
      .add(controls.target);
    // Resizing has cleared the canvas, which would flash if this waited for the next frame.
    renderer.render(scene, camera);
  }).observe(canvas);
  return render;
}
